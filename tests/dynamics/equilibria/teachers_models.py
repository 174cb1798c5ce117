"""Random models of the shapes that teachers write, in random units."""

import math
import re

from tests.dynamics.building import written


def stages(rate):
    """Prey, and a predator whose young pass through up to four stages."""
    names = [f"J{index}" for index in range(rate.count(1, 4))]
    eaten = f"{rate()} x A/(1 + {rate(0.01, 0.5)} x)"
    equations, inflow = (
        {"x": f"{rate()} x (1 - x/{rate(1, 10)}) - {eaten}"},
        f"{rate(1, 5)}*{eaten}",
    )
    for name in names:
        growing = f"{rate(0.5, 5)} {name}"
        equations[name], inflow = f"{inflow} - {growing} - {rate(0.01, 0.3)} {name}", growing
    return equations | {"A": f"{inflow} - {rate(0.1, 2)} A"}, names


def ricker(rate):
    growing = f"{rate()} J"
    return {
        "J": f"{rate(1, 100)} A exp(-{rate()} A) - {growing} - {rate()} J^2",
        "A": f"{growing} - {rate()} A",
    }, ["J"]


def chemostat(rate):
    """Consumers with different yields compete for a nutrient, and one has a predator."""
    flow, equations = rate(0.05, 0.5), {}
    uptakes = {f"x{i}": f"{rate(0.3, 3)} s x{i}/({rate()} + s)" for i in range(rate.count(1, 3))}
    equations["s"] = f"{flow} ({rate(1, 10)} - s)" + "".join(
        f" - {uptake}/{rate()}" for uptake in uptakes.values()
    )
    equations |= {name: f"{uptake} - {flow} {name}" for name, uptake in uptakes.items()}
    eaten = f"{rate()} x0 z/({rate(1, 10)} + x0)"
    equations["x0"] += f" - {eaten}"
    return equations | {"z": f"0.5*{eaten} - {flow} z"}, ["s"]


def closed_plankton(rate):
    """Nitrogen goes round, through detritus."""
    uptake, grazing = f"{rate(0.5, 3)} N P/({rate(0.01, 1)} + N)", f"{rate()} Z P^2/(1 + P^2)"
    kept, dying, eaten, decay = rate(0.2, 0.8), rate(0.02, 0.3), rate(0.02, 0.3), rate()
    return {
        "P": f"{uptake} - {grazing} - {dying} P",
        "Z": f"{kept}*{grazing} - {eaten} Z",
        "D": f"(1 - {kept})*{grazing} + {dying} P + {eaten} Z - {decay} D",
        "N": f"{decay} D - {uptake}",
    }, ["D", "N"]


def seirs(rate):
    """With births that replace the dead exactly, or at a fixed rate."""
    force, death = f"{rate(0.3, 30)} S I/(S + E + I + R)", rate(1e-4, 0.1)
    onset, cure, waning = rate(), rate(), rate(1e-3, 1)
    births = f"{death} (S + E + I + R)" if rate.count(0, 1) else f"{death}*{rate()}"
    return {
        "S": f"{births} - {force} + {waning} R - {death} S",
        "E": f"{force} - ({onset} + {death}) E",
        "I": f"{onset} E - ({cure} + {death}) I",
        "R": f"{cure} I - {waning} R - {death} R",
    }, ["E", "R"]


def hosts_and_vectors(rate):
    """Two totals: the people, and the mosquitoes."""
    bitten, biting = f"{rate()} S W", f"{rate()} U I"
    cure, waning, onset, death = rate(), rate(0.01, 1), rate(), rate()
    return {
        "S": f"{waning} R - {bitten}",
        "I": f"{bitten} - {cure} I",
        "R": f"{cure} I - {waning} R",
        "U": f"{death} (V + W) - {biting}",
        "V": f"{biting} - {onset} V - {death} V",
        "W": f"{onset} V - {death} W",
    }, ["R", "V", "W"]


def virus(rate):
    """Target cells, infected cells, free virus, and an immune response."""
    infection, burst = f"{rate()} T V", rate()
    return {
        "T": f"{rate()} - {rate(0.01, 1)} T - {infection}",
        "I": f"{infection} - {burst} I - {rate()} I C",
        "V": f"{rate(1, 100)}*{burst} I - {rate(1, 10)} V",
        "C": f"{rate()} I C/(1 + {rate(0.01, 1)} C) - {rate()} C",
    }, ["I"]


def age_groups(rate):
    """An infection in two to four groups that mix, each of a fixed size."""
    groups = range(rate.count(2, 4))
    equations = {}
    for i in groups:
        caught = f"S{i} ({' + '.join(f'{rate(0.03, 3)} I{j}' for j in groups)})"
        cured = f"{rate(0.5, 10)} I{i}"
        equations |= {f"S{i}": f"{cured} - {caught}", f"I{i}": f"{caught} - {cured}"}
    return equations, [f"I{i}" for i in groups[1:]]


SHAPES = (stages, ricker, chemostat, closed_plankton, seirs, hosts_and_vectors, virus, age_groups)


class Rates:
    def __init__(self, random):
        self.random, self.count = random, random.randint

    def __call__(self, low=0.1, high=3):
        return float(f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.3g}")


def generated(shape, random, t_end):
    """The study, and the unit of each state. Some of those that are fed start at zero."""
    rate = Rates(random)
    equations, fed = shape(rate)
    shared = rate(1e-6, 1e9) if random.random() < 0.5 else None
    units = {name: shared or rate(1e-6, 1e9) for name in equations}
    names = re.compile(rf"\b({'|'.join(equations)})\b")
    scaled = {
        name: f"{units[name]} ({names.sub(lambda x: f'({x[0]}/{units[x[0]]})', formula)})"
        for name, formula in equations.items()
    }
    start = [
        0 if name in fed and random.random() < 0.5 else unit * rate(1e-3, 10)
        for name, unit in units.items()
    ]
    return written(start, t_end, **scaled), list(units.values())
