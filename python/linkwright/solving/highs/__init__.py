"""The only code that calls HiGHS, and the flow and split-flow models that it solves."""
