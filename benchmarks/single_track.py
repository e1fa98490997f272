"""A single-track line that is asked for more trains than it can carry."""

from dataclasses import dataclass

from benchmarks.scenario_data import DAY_S, Data, clock, repeating

STATION_KM = 10
BLOCK_M = 2500
LOOP_M = 500
# Every fourth station can hold the overlong train.
LONG_LOOP_M = 800
LONG_LOOP_EVERY = 4
FIRST_S = 3600
HOURS = 20

OVERLONG = {
    "id": "overlong",
    "kind": "freight",
    "vehicles": [{"zs-461": 2}, {"wagon-loaded": 42}],
    "max_speed_kmh": 80,
    "braking_mps2": 0.225,
}
# The order in which trains leave each end: formation, priority, stations from stop to stop.
PATTERN = (
    ("regional-emu", 2, 1),
    ("ic-444", 1, 5),
    ("freight-461", 3, None),
    ("regional-emu", 2, 1),
    ("overlong", 3, None),
)


@dataclass(frozen=True)
class SingleTrack:
    """`per_hour` trains want to leave each end."""

    km: int = 200
    per_hour: int = 5
    days: int = 1

    @property
    def trains(self) -> int:
        return 2 * HOURS * self.per_hour * self.days

    def scenario(self) -> Data:
        stations_km = {f"S{km}": km for km in range(0, self.km + 1, STATION_KM)}
        ways = {"up": list(stations_km), "down": list(stations_km)[::-1]}
        line = {
            "id": "main",
            "stations_km": stations_km,
            "speed_kmh": 100,
            "block_length_m": BLOCK_M,
        }
        return {
            "format": 1,
            "name": "Congested single track",
            "topology": {
                "stations": [self._station(id_, km) for id_, km in stations_km.items()],
                "lines": [line],
            },
            "rollingstock": {"formations": [OVERLONG]},
            "timetable": [
                self._service(way, stations, day, slot)
                for day in range(self.days)
                for way, stations in ways.items()
                for slot in range(len(PATTERN))
            ],
        }

    def _station(self, id_: str, km: int) -> Data:
        is_end = km in (0, self.km)
        is_long = is_end or km % (STATION_KM * LONG_LOOP_EVERY) == 0
        return {
            "id": id_,
            "tracks": 4 if is_end else 2,
            "track_length_m": LONG_LOOP_M if is_long else LOOP_M,
        }

    def _service(self, way: str, stations: list[str], day: int, slot: int) -> Data:
        formation, priority, stride = PATTERN[slot]
        first_s = FIRST_S + day * DAY_S + slot * 3600 / self.per_hour
        rounds = HOURS * self.per_hour // len(PATTERN)
        stops = stations[stride:-1:stride] if stride else []
        return {
            "id": f"{way}-{day + 1}-{slot + 1}",
            "formation": formation,
            "priority": priority,
            **repeating(first_s, 60 * len(PATTERN) / self.per_hour, rounds),
            "calls": [
                {"station": stations[0], "departure": clock(first_s)},
                *({"station": id_} for id_ in [*stops, stations[-1]]),
            ],
        }
