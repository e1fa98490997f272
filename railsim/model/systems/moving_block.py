"""Authority by radio that follows the tail ahead in short steps. Switches still need routes."""

from railsim.model.signalling import Signalling
from railsim.model.systems.authority import Approach, Authority


def authority(signalling: Signalling, approach: Approach) -> Authority:
    return Authority(setting_s=0.0 if approach.is_marker else signalling.route_setting_s)
