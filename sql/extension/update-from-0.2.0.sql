-- Takes a database from 0.2.0 to 0.3.0.  It drops and reshapes nothing that users' SQL may name.
-- A line "-- include PART" stands for a part that is new in 0.3.0.

-- include 22-community.array.sql
