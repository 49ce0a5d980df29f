import json

import pytest

from beamlog.demo.truth import PARTS
from support.studies import rows


def test_the_part_that_wears_out_is_flagged_and_no_steady_one(demo_study):
    found = {(row["system"], row["component"]): row for row in rows(demo_study, "trends")}
    for part in PARTS:
        trend = found[part.system, part.component]
        assert trend["verdict"] == ("worsening" if part.wear_shape > 1 else "no_trend"), part.component
        if part.wear_shape > 1:
            assert trend["crow_beta"] == pytest.approx(part.wear_shape, rel=0.2)


def test_the_mixed_repairs_are_found_to_be_a_mixture_and_no_others(demo_study):
    where = "year IS NULL AND quantity = 'repair' AND is_best AND law = 'hyperexponential'"
    found = {(row["system"], row["component"]): row for row in rows(demo_study, "fits", where)}
    for part in PARTS:
        fit = found.get((part.system, part.component))
        assert (fit is not None) == (len(part.repair_means_h) > 1), part.component
        if fit:
            parameters = json.loads(fit["parameters"])
            assert parameters["means_h"] == pytest.approx(part.repair_means_h, rel=0.25)
            assert parameters["weights"] == pytest.approx(part.repair_weights, abs=0.06)
            assert fit["is_good_fit"]
