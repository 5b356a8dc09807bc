"""Plan when to inspect, for an entry of `inspections` that leaves that open."""
