"""The lessons and practice as text that is only ever appended, for screen readers and pipes.

It has no logic of its own: it is a second face on the same attempts, routes, sessions and figures
as `ui`. The `app` holds the menus, and plays each `step`, whose kinds are in `tasks` and whose
knobs and plots are in `bench`. `console` reads and writes lines, with mathematics in `speech`,
and `figures` tells a plot in words, with `plane_curves` for the lines of a phase plane.
"""
