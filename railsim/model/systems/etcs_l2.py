"""Fixed blocks with authority by radio: nothing to sight, and each train's own braking curve."""

from railsim.model.signalling import Signalling
from railsim.model.systems.authority import Approach, Authority


def authority(signalling: Signalling, approach: Approach) -> Authority:
    return Authority(setting_s=signalling.route_setting_s)
