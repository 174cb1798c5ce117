"""The lab as one would first write it: solve_ivp, 1,000 points a curve, Text.from_ansi."""

import numpy as np
import plotext as plt
from rich.text import Text
from scipy.integrate import solve_ivp
from textual.app import App
from textual.widgets import Static


def plot(curves, width, height):
    figure = plt.figure
    figure.clear()
    plt.terminal.limit(False, False)
    figure.plot_size(width, height)
    for xs, ys in curves:
        figure.draw(figure.signal(xs.tolist(), ys.tolist(), marker="braille").lines())
    return Text.from_ansi(figure.build().string())


class Obvious(App):
    CSS = "Static { height: 1fr; margin-left: 44; }"
    a = 1.0

    def compose(self):
        yield Static(id="time")
        yield Static(id="phase")

    def on_mount(self):
        self.solve()

    def on_key(self):
        self.a *= 1.01
        self.solve()

    def solve(self):
        def rates(t, state):
            n, p = state
            return n * (self.a - 0.1 * p), p * (0.075 * n - 1.5)

        times = np.linspace(0, 20, 1000)
        n, p = solve_ivp(rates, (0, 20), (10, 5), t_eval=times, rtol=1e-8, atol=1e-10).y
        size = self.size.width - 44, self.size.height // 2
        self.query_one("#time").update(plot([(times, n), (times, p)], *size))
        self.query_one("#phase").update(plot([(n, p)], *size))


Obvious().run()
