"""railsim list"""

from railsim.cli.options import AsJson
from railsim.cli.terminal import print_json, print_table, reporting


def list_bundled(as_json: AsJson = False) -> None:
    """Name the scenarios, networks and trains that are bundled."""
    with reporting(as_json):
        from railsim.formats.bundled import catalogue

        kinds = catalogue()
        if as_json:
            print_json(kinds)
            return
        rows = [
            ("" if n else kind, entry["id"], entry["name"])
            for kind, entries in kinds.items()
            for n, entry in enumerate(entries)
        ]
        print_table(("Kind", "Id", "Name"), rows, text_columns=3)
