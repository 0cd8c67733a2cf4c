"""The exit codes of the command line, which scripts rely on."""

SUCCESS = 0
VIOLATION = 1
BAD_INPUT = 2
INFEASIBLE = 3
UNKNOWN = 4
INTERRUPTED = 130
BROKEN_PIPE = 141
