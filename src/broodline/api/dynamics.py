"""The public analyses of a model without noise."""

from broodline.analysis.dynamics import bifurcate as _bifurcate
from broodline.analysis.dynamics import orbits as _orbits
from broodline.analysis.dynamics import season as _season
from broodline.api.inputs import takes_stock

bifurcate = takes_stock(_bifurcate.bifurcate)
orbits = takes_stock(_orbits.orbits)
season = takes_stock(_season.season)
