"""The engine: sandbox, scoring, reports and courses. It holds no solution."""
