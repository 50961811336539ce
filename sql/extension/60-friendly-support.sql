-- Tells the planner when smcs_friendly must stay out of parallel workers.

CREATE FUNCTION smcs_internal.friendly_support(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_friendly_support' LANGUAGE c STABLE STRICT PARALLEL SAFE;
