"""The public analyses that simulate a stock."""

from broodline.analysis import boundary as _boundary
from broodline.analysis import fishing as _fishing
from broodline.analysis import risk as _risk
from broodline.analysis import simulate as _simulate
from broodline.api.inputs import takes_climate

simulate = takes_climate(_simulate.simulate)
fishing = takes_climate(_fishing.fishing)
risk = takes_climate(_risk.risk)
boundary = takes_climate(_boundary.boundary)
