"""Which way a train goes from one station to another, over a district's main line and its branches."""

from collections.abc import Sequence

from railroad.plan import Plan


class Routes:
    """Of a district's plan, before that is checked. Line 0 is the main line."""

    def __init__(self, district: Plan) -> None:
        self.lines: list[Plan] = [district, *district.get("branch", ())]
        self.places = {
            station["name"]: (line, place)
            for line, each in enumerate(self.lines)
            for place, station in enumerate(each["stations"])
        }

    def leaving(self, start: str, end: str) -> tuple[int, int]:
        """The line on which it leaves `start`, and 1 if that is down the list or -1 if up."""
        (line, place), (far_line, far_place) = self.places[start], self.places[end]
        branch = line
        while far_line > line:
            branch = far_line
            far_line, far_place = self.places[self.lines[far_line]["junction"]]
        if far_line != line:
            return line, -1
        return (branch, 1) if far_place == place else (line, 1 if far_place > place else -1)

    def turns_back(self, names: Sequence[str]) -> bool:
        return len(set(names)) < len(names) or any(
            self.leaving(here, behind) == self.leaving(here, ahead)
            for behind, here, ahead in zip(names, names[1:], names[2:], strict=False)
        )

    def direction(self, start: str, end: str) -> str:
        line, step = self.leaving(start, end)
        return str((self.lines[line].get("directions") or self.lines[0]["directions"])[step < 0])
