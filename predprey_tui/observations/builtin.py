"""The data sets that ship with the lab."""

from predprey_tui.observations.series import PREDATOR, PREY, Observations, Series

# fmt: off
_HARE = (30.0, 47.2, 70.2, 77.4, 36.3, 20.6, 18.1, 21.4, 22.0, 25.4, 27.1,
         40.3, 57.0, 76.6, 52.3, 19.5, 11.2, 7.6, 14.6, 16.2, 24.7)
_LYNX = (4.0, 6.1, 9.8, 35.2, 59.4, 41.7, 19.0, 13.0, 8.3, 9.1, 7.4,
         8.0, 12.3, 19.5, 45.7, 51.1, 29.7, 15.8, 9.7, 10.1, 8.6)
# fmt: on

BUILT_IN = {
    "lynx-hare": Observations(
        source="lynx-hare",
        time_column="year",
        times=tuple(float(year) for year in range(1900, 1921)),
        series=(Series(PREY, "hare", _HARE), Series(PREDATOR, "lynx", _LYNX)),
        notes=("Thousands of pelts, 1900 to 1920, from the records of the Hudson's Bay Company.",),
    ),
}
