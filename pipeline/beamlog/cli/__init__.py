"""The command line: arguments in, one library call, result out."""

from beamlog.cli.app import main

__all__ = ["main"]
