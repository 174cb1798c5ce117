"""Small models of the kinds that users write."""

from functools import cache

from predprey_tui.models.library import built_in_ids, load_model, model_in
from predprey_tui.models.settings import Settings

MODELS = {
    "harvest": ("r=1 K=10 H=1.6", {"n": "r*n*(1 - n/K) - H"}),
    "budworm": ("r=0.5 K=10", {"n": "r*n*(1 - n/K) - n^2/(1 + n^2)"}),
    "threshold": ("l=0.5 c=1 m=0.74", {"n": "n*(n - l)*(1 - n) - n*p", "p": "c*p*(n - m)"}),
    "ratio": (
        "r=1 K=10 a=1.2 f=0.6 m=0.3",
        {"n": "r*n*(1 - n/K) - a*n*p/(n + p)", "p": "f*n*p/(n + p) - m*p"},
    ),
    "rivals": ("r=1 a=0.5 b=0.4", {"x": "x*(1 - x - a*y)", "y": "r*y*(1 - y - b*x)"}),
    "chain": (
        "K=10 m=0.3 u=0.1",
        {"x": "x*(1 - x/K - y)", "y": "y*(x - m - z)", "z": "z*(y - u)"},
    ),
    "sirs": ("b=0.5 g=0.2 w=0.05", {"S": "w*R - b*S*I", "I": "b*S*I - g*I", "R": "g*I - w*R"}),
    "sir": ("b=0.5 g=0.2", {"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}),
    "kink": ("K=10 m=0.7", {"n": "n*(1 - n/K) - p*min(n, 1)", "p": "p*(min(n, 1) - m)"}),
    "gompertz": ("K=10 m=2", {"n": "n*ln(K/n) - n*p", "p": "p*(n - m)"}),
    "seasons": ("a=1", {"n": "n*(1 + a*sin(pi*t)^2 - n)"}),
    "cubic": ("c=3", {"x": "v", "v": "c - x - x^3 + (1 - x)*v"}),
    "quota": ("r=1 K=10 H=1 T=3", {"n": "r*n*(1 - n/K) - if(n > T, H, 0)"}),
    "ageing": ("k=1", {"n": "n*(k - t)"}),
    "ivlev": (
        "K=10 a=0.5",
        {"n": "n*(1 - n/K) - p*(1 - exp(-a*n))", "p": "p*(1 - exp(-a*n) - 0.6)"},
    ),
}


def text_of(name):
    parameters, equations = MODELS[name]
    rates = (f'{state} = "{rate}"' for state, rate in equations.items())
    starts = (f"{state} = 0.5" for state in equations)
    return "\n".join(
        ["[parameters]", *parameters.split(), "[start]", *starts, "[equations]", *rates]
    )


@cache
def settings_of(name):
    return Settings(
        load_model(name) if name in built_in_ids() else model_in(text_of(name), f"{name}.toml")
    )
