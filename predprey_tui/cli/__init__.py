"""The command line. `main` imports only the command that is chosen, which keeps start-up short.

A command is a module with `add_arguments(parser)` and `run(arguments) -> int`, and its docstring is
its help. It may also `prepare(words)` for the parser. The other modules are what commands share:
`arguments`, `data_options`, `figures`, `screens` and `searching`.
"""
