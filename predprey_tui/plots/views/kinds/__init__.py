"""What each kind of view can be asked, known without solving or drawing anything.

A `kind` lists its `options`. `state_kinds` and `sweep_kinds` declare the views of `states/` and
`sweeps/`, and `registry` puts them in order.
"""
