"""What each column and row of a table is.

`kinds` tells numbers from times and text. `time_columns` finds the time, which `time_parts` may
put together from several columns. `populations` gives each state of the model a `sources.Source`
of counts. `replicates` then divides the counts, by columns (`families`) and by rows (`groups`).
"""
