"""Generated statements about a model, many of them true and many nearly so."""

from hypothesis import strategies as st

from predprey_tui.dynamics.vocabulary import KINDS


def statements(model):
    states, names = model.state_names, model.parameters[:4]
    of_states = [*states, "div", *(f"rate({x})" for x in states)]
    of_states += [f"diff(rate({x}), {y})" for x in states[:2] for y in states[:2]]
    quantities = [f"eq({x})" for x in of_states] + ["trace", "det", "growth_rate", "omega_1"]
    settings = st.sampled_from(names)
    leaves = st.one_of(
        settings,
        st.sampled_from([*of_states, *quantities]),
        st.sampled_from(["0", "1", "2", "0.3"]),
    )

    def longer(parts):
        shapes = ["({} + {})", "({} - {})", "({} * {})", "({}/{})", "min({}, {})", "sqrt({})"]
        shapes += ["({})^2", "abs({})", "({})^-1.5", "ln({})", "if({} > 1, {}, 1)"]
        moved = ["at({0}, {1} = 2 {1})", "at({0}, {1} = {1} - 1)", "({0})^{1}", "slope({0}, {1})"]
        return st.one_of(
            st.builds(str.format, st.sampled_from(shapes), parts, parts),
            st.builds(str.format, st.sampled_from(moved), parts, settings),
        )

    numbers = st.recursive(leaves, longer, max_leaves=3)
    relations = st.sampled_from(["<", "<=", ">", ">=", "==", "!="])
    bounds = st.sampled_from(["peak({}) <= {}", "low({}) >= {}"])
    simple = st.one_of(
        st.builds("{} {} {}".format, numbers, relations, numbers),
        st.builds("{} {} 0".format, numbers, relations),
        st.builds(str.format, bounds, st.sampled_from([*states, " + ".join(states)]), leaves),
        st.builds("exists({})".format, numbers),
        st.sampled_from(["stable", *(f'kind == "{kind}"' for kind in KINDS)]),
    )
    shapes = st.sampled_from(
        ["{}", "not ({})", "({}) or ({})", "not ({}) or ({})", "({}) and ({})"]
    )
    return st.builds(str.format, shapes, simple, simple)
