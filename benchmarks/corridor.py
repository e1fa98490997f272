"""The speed corridor: double track with multiple units that run flat out and never meet."""

from dataclasses import dataclass

from benchmarks.scenario_data import DAY_S, Data, clock, repeating

BLOCK_KM = 2
LIMIT_KM = 10
STATION_KM = 20
LIMITS_KMH = (120, 100, 140, 80)
DWELL_S = 60
FIRST_S = 3600
HOURS = 20

LENGTH_M = 150
TOP_SPEED_KMH = 160
ROTATING_MASS_FACTOR = 1.08
EFFORT_KN = {0: 240, 50: 240, 80: 150, 120: 100, 160: 75}
DAVIS = {"a_n": 4000, "b_n_per_mps": 100, "c_n_per_mps2": 8}
BRAKING_MPS2 = 0.6
# More than the forces ever give, because SUMO's Rail model has no such cap.
MAX_ACCELERATION_MPS2 = 1.5


@dataclass(frozen=True)
class Corridor:
    """`lines` separate copies of the corridor, each with its own kind of train."""

    lines: int = 1
    km: int = 200
    headway_min: int = 6
    days: int = 1

    @property
    def departures(self) -> int:
        """From one end of one line in one day."""
        return HOURS * 60 // self.headway_min

    @property
    def trains(self) -> int:
        return 2 * self.lines * self.days * self.departures

    def scenario(self) -> Data:
        lines = range(self.lines)
        return {
            "format": 1,
            "name": "Speed corridor",
            "topology": {
                "stations": [{"id": id_} for line in lines for id_ in self._stations_km(line)],
                "lines": [self._line(line) for line in lines],
            },
            "rollingstock": {
                "vehicles": [_vehicle(line) for line in lines],
                "formations": [_formation(line) for line in lines],
            },
            "timetable": [
                self._service(line, day, way)
                for line in lines
                for day in range(self.days)
                for way in ("up", "down")
            ],
        }

    def _stations_km(self, line: int) -> dict[str, int]:
        return {f"L{line}-{km}": km for km in range(0, self.km + 1, STATION_KM)}

    def _line(self, line: int) -> Data:
        return {
            "id": f"L{line}",
            "stations_km": self._stations_km(line),
            "tracks": 2,
            "speed_kmh": {km: limit_kmh(km) for km in range(0, self.km, LIMIT_KM)},
            "block_length_m": 1000 * BLOCK_KM,
        }

    def _service(self, line: int, day: int, way: str) -> Data:
        origin, *stops, destination = list(self._stations_km(line))[:: 1 if way == "up" else -1]
        first_s = FIRST_S + day * DAY_S
        return {
            "id": f"L{line}-{way}-{day + 1}",
            "formation": f"unit-{line}",
            **repeating(first_s, self.headway_min, self.departures),
            "calls": [
                {"station": origin, "departure": clock(first_s)},
                *({"station": stop, "min_dwell_s": DWELL_S} for stop in stops),
                {"station": destination},
            ],
        }


def limit_kmh(km: float) -> int:
    return LIMITS_KMH[int(km // LIMIT_KM) % len(LIMITS_KMH)]


def mass_t(line: int) -> int:
    return 270 + 10 * line


def _vehicle(line: int) -> Data:
    return {
        "id": f"unit-{line}",
        "mass_t": mass_t(line),
        "length_m": LENGTH_M,
        "max_speed_kmh": TOP_SPEED_KMH,
        "rotating_mass_factor": ROTATING_MASS_FACTOR,
        "tractive_effort_kn": EFFORT_KN,
        "davis": DAVIS,
    }


def _formation(line: int) -> Data:
    return {
        "id": f"unit-{line}",
        "kind": "multiple-unit",
        "vehicles": [f"unit-{line}"],
        "max_acceleration_mps2": MAX_ACCELERATION_MPS2,
        "braking_mps2": BRAKING_MPS2,
    }
