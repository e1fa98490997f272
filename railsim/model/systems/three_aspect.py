"""Each main signal announces the next, or as many as short blocks require."""

from railsim.model.signalling import Signalling
from railsim.model.systems.authority import Approach, Authority


def authority(signalling: Signalling, approach: Approach) -> Authority:
    return Authority(
        setting_s=signalling.route_setting_s,
        sighting_s=signalling.sighting_s,
        at_signals=True,
        sight_m=signalling.sighting_s * approach.line_speed_mps,
    )
