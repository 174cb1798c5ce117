"""What a command with several actions, such as `predprey class`, knows of each."""

import argparse
from abc import ABC, abstractmethod


class Action(ABC):
    """It has what a command's module has. Its docstring is its help."""

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        return

    @abstractmethod
    def run(self, arguments: argparse.Namespace) -> int: ...
