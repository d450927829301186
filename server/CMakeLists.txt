# The program: flags, HTTP, the worker pool and the command line.
