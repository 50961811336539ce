-- Takes a database from 0.1.0 to 0.2.0.  It drops and reshapes nothing that users' SQL may name.
-- A line "-- include PART" stands for a part that is new in 0.2.0.

-- include 70-smallest.array.sql
-- include 71-reading.array.sql
