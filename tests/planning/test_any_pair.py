import math

import pytest
from linkwright import InputError, read
from linkwright.cli.summary import Summary
from linkwright.solving.solve import solve

SITES = "id,lon,lat\n" + "".join(f"S{site},{10 + site},{50 + site * site % 5}\n" for site in range(7))


@pytest.fixture
def job(tmp_path):
    (tmp_path / "nodes.csv").write_text(SITES)
    (tmp_path / "transports.csv").write_text("source,target,size\nS0,S6,5\nS2,S5,3\n")
    (tmp_path / "prices.csv").write_text("capacity,cost,cost per km\n10,100,1\n")
    return tmp_path


def test_sites_and_prices_offer_any_pair_however_that_is_said(job):
    instance = read(job)
    assert len(instance.links) == math.comb(7, 2)
    assert read(job, candidates="all") == instance
    lone = read(job / "nodes.csv", transports=job / "transports.csv", prices=job / "prices.csv")
    assert lone.links == instance.links
    (job / "settings.csv").write_text("setting,value\ncandidates,All\n")
    assert read(job) == instance


def test_a_table_of_links_is_all_that_is_on_offer_unless_more_is_asked_for(job):
    (job / "links.csv").write_text("id,source,target\nold,S6,S0\nother,S2,S5\n")
    assert len(read(job).links) == 2
    assert len(read(job, candidates="all").links) == math.comb(7, 2)


@pytest.mark.parametrize(("candidates", "is_said"), [(2, True), (6, False), ("all", False)])
def test_the_summary_says_that_a_bound_holds_for_near_links_only(job, capsys, candidates, is_said):
    instance = read(job, candidates=candidates)
    Summary(err=False).outcome(instance, solve(instance, work_limit=1), 1)
    assert ("for the links on offer only" in capsys.readouterr().out) == is_said


def test_too_many_pairs_are_refused_with_the_cure(job):
    (job / "nodes.csv").write_text("id,x,y\n" + "".join(f"S{site},{site},0\n" for site in range(1500)))
    with pytest.raises(InputError, match="a low --candidates"):
        read(job)


@pytest.mark.parametrize("candidates", ["some", 0, 2.5])
def test_other_values_are_refused(job, candidates):
    with pytest.raises(InputError, match="candidates"):
        read(job, candidates=candidates)
