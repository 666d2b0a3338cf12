import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import mipheur
from mipheur.experiments.design import Contender, Instance, Study
from mipheur.experiments.store import Store
from mipheur.processes.cores import usable_cores
from mipheur.reformulations.minimisation import Minimisation
from scripts.screen import choice
from scripts.screen.__main__ import main
from scripts.screen.families import family_of
from scripts.screen.models import ASIDE, FOLDERS, TUNING, Entry, catalogue, read_choice
from scripts.screen.paired import ratio_of_means, wins_ties_losses, worst_losses
from scripts.screen.scores import Score, better_of, read_screenings
from scripts.screen.setting import Setting, code_digest
from tests.support import DATA, ROOT, brute_force, needs_data, workshop


def result(*trace, bound=None, proved_at=None):
    return {
        "status": "optimal" if proved_at else "feasible" if trace else "unknown",
        "stop_reason": "proved" if proved_at else "time_limit",
        "objective": trace[-1][1] if trace else None,
        "bound": bound,
        "seconds": proved_at or 10.0,
        "trace": [{"seconds": seconds, "objective": value} for seconds, value in trace],
    }


def stored(folder, results, best_known=100.0, sense="min", limit=10.0, method="auto"):
    """A screening with these results by model. None stands for a failed run."""
    instances = tuple(Instance(name, name, sense, best_known) for name in results)
    study = Study(instances, (Contender(method, method, "highs"),), (limit,), 1, 1, 1e-4)
    store = Store.begin(folder, study, extend=False)
    for trial in study.trials:
        own = results[trial.instance]
        store.add(trial, ({"failure": None if own else "broke", "environment": {}, "result": own}, None))
    return folder


def test_stored_runs_get_the_measures_worked_out_by_hand(tmp_path):
    results = {
        "slow": result((2, 200), (6, 125), bound=90),
        "proved": result((1, 100), bound=100, proved_at=4),
        "empty": result(bound=-1e9),
        "failed": None,
    }
    scores = read_screenings([stored(tmp_path, results)])[0].scores
    assert scores["slow"] == pytest.approx((0.2 + 0.4 * 0.5 + 0.4 * 0.2, 0.2, 0.1, math.inf, False, False, 2))
    assert scores["proved"] == pytest.approx((0.1, 0, 0, 4, False, False, 1))
    assert (scores["empty"], scores["failed"]) == (Score(), Score(failed=True))


def test_a_maximum_is_measured_from_below_and_its_bound_from_above(tmp_path):
    folder = stored(tmp_path, {"a": result((0, 80), bound=200)}, sense="max")
    assert read_screenings([folder])[0].scores["a"][:3] == pytest.approx((0.2, 0.2, 0.5))


@pytest.mark.parametrize(("method", "seconds"), [("exact", 10.0), ("jump", math.inf)])
def test_only_the_solver_proves_by_finishing(tmp_path, method, seconds):
    folder = stored(tmp_path, {"a": result((1, 100)) | {"stop_reason": "finished"}}, method=method)
    assert read_screenings([folder])[0].scores["a"].proof_seconds == seconds


def test_the_first_folder_gives_the_best_known_values(tmp_path):
    runs = {"a": result((0, 100))}
    folders = [stored(tmp_path / "new", runs, best_known=50.0), stored(tmp_path / "old", runs)]
    assert [each.scores["a"].gap for each in read_screenings(folders)] == [0.5, 0.5]


def test_the_interval_is_students_on_the_log_ratios():
    # The log ratios are -2, -1 and 0: a mean of -1 and a deviation of 1.
    other = np.array([1.0, 5.0, 30.0])
    ratio = ratio_of_means(other * np.exp([-2, -1, 0]), other, shift=0.0)
    margin = 4.302653 / math.sqrt(3)
    assert ratio[2:] == pytest.approx(np.exp([-1, -1 - margin, -1 + margin]), rel=1e-5)


def test_the_ratio_is_that_of_the_means_with_the_shift_taken_off():
    ratio = ratio_of_means(np.array([0.0, 0.003]), np.array([0.001, 0.007]))
    assert ratio == pytest.approx((0.001, 0.003, 1 / 3, 1 / 3, 1 / 3))


@pytest.mark.parametrize("seed", range(20))
def test_the_interval_leaves_out_one_just_when_the_paired_test_is_significant(seed):
    own, other = np.random.default_rng(seed).lognormal([[-6], [-5.5]], 1, (2, 30))
    ratio = ratio_of_means(own, other)
    significant = stats.ttest_rel(np.log(own + 0.001), np.log(other + 0.001)).pvalue < 0.05
    assert ratio.low <= ratio.ratio <= ratio.high
    assert (not ratio.low <= 1 <= ratio.high) == significant


def test_means_of_zero_and_single_models_have_no_interval():
    zeros = np.zeros(3)
    assert (ratio_of_means(zeros, zeros).ratio, ratio_of_means(zeros + 0.1, zeros).ratio) == (1, math.inf)
    assert math.isnan(ratio_of_means(np.array([0.1]), np.array([0.2])).low)


def test_small_leads_are_ties_and_losses_rank_by_their_ratio():
    own, other = np.array([[0.9, 0.5], [0.05, 0.0], [0.00005, 0.0], [0.1, 0.2]]).T
    assert wins_ties_losses(own, other) == (1, 1, 2)
    assert worst_losses(own, other, 5) == [1, 0]


def test_the_better_of_several_takes_each_measure_on_its_own(tmp_path):
    early = stored(tmp_path / "early", {"a": result((0, 125), bound=90), "b": result(), "c": result()})
    late = stored(tmp_path / "late", {"a": result((5, 100), bound=50), "b": result((0, 100))})
    scores = better_of(read_screenings([early, late])).scores
    assert scores["a"][:3] == pytest.approx((0.2, 0, 0.1))
    assert (list(scores), scores["b"].unsolved) == (["a", "b"], False)


def test_the_report_gives_ratios_and_names_what_was_lost(tmp_path, capsys):
    here = {"a": result((1, 100), proved_at=8), "b": result(), "c": result((0, 100)), "extra": result()}
    there = {"a": result((1, 100), proved_at=2), "b": result((0, 100), proved_at=1), "c": result((0, 200))}
    folders = [str(stored(tmp_path / name, runs)) for name, runs in (("here", here), ("there", there))]
    main(["compare", *folders, folders[1], "--csv", str(tmp_path / "rows.csv")])
    text = " ".join(capsys.readouterr().out.split())
    for expected in (
        "on the 3 models that both have",
        "gap % 3 0.90 0.69 1.30",
        "1, 1, 1",
        "proof s, where both prove 1 8.00 2.00 4.00",
        "proved only there: 1 (b)",
        "no solution only here: 1 (b)",
        "loss on the gap b 100.00% against 0.00%",
        "Against the better of them on each model",
    ):
        assert expected in text
    assert (tmp_path / "rows.csv").read_text().splitlines()[1].startswith("a,10.00,0.00,100.00,8.00,")


@pytest.mark.parametrize("change", [{"seed": 1}, {"code": "edited"}])
def test_a_folder_with_runs_refuses_another_setting(tmp_path, change):
    setting = Setting("auto", 0, 10.0, 1, "original")
    setting.claim(tmp_path)
    stored(tmp_path, {"a": result()})
    setting.claim(tmp_path)
    with pytest.raises(mipheur.InputError, match=f"differ in {next(iter(change))}"):
        replace(setting, **change).claim(tmp_path)


def test_another_checkout_makes_the_runs_with_the_seed_and_only_once(tmp_path, capsys):
    other = tmp_path / "other"
    shutil.copytree(ROOT / "mipheur", other / "mipheur")  # with its compiled kernels
    with (other / "mipheur" / "version.py").open("a") as file:
        file.write('__version__ = "0.0.7"\n')
    assert code_digest(other) != code_digest(ROOT)
    (tmp_path / "wide").mkdir()
    (tmp_path / "wide" / "index.csv").write_text("name,best_known\nshop,40\n")
    mipheur.write(workshop(), tmp_path / "wide" / "shop.mps.gz")

    command = ["run", str(tmp_path), str(tmp_path / "out"), "--checkout", str(other)]
    command += ["--method", "highs", "--seed", "3", "--models", "shop"]
    main(command)
    (record,) = Store.open(tmp_path / "out").runs().values()
    assert (record["environment"]["mipheur"], record["result"]["seed"]) == ("0.0.7", 3)
    assert "mean gap 0.00%, 1 proved" in capsys.readouterr().out
    main(command)
    assert list(Store.open(tmp_path / "out").runs().values()) == [record]


def families_by_side(chosen):
    return [{each.family for each in chosen if each.side == side} for side in (TUNING, ASIDE)]


def test_the_stored_choice_has_no_family_on_both_sides():
    chosen = read_choice()
    tuning, aside = families_by_side(chosen)
    assert not tuning & aside
    assert not aside & set(map(family_of, choice.STUDIED))
    assert all(each.family == family_of(each.name) for each in chosen)
    assert sorted(each.side for each in chosen) == [ASIDE] * 50 + [TUNING] * 100
    assert set(choice.TUNED_ON) <= {each.name for each in chosen if each.side == TUNING}
    assert {each.side for each in chosen if each.folder == "workplace"} == {TUNING, ASIDE}


def test_the_rule_keeps_families_whole_and_ignores_the_order():
    names = [f"{first}{second}z-{size}" for first in "jkq" for second in "aeiouy" for size in range(4)]
    entries = [
        Entry(name, Path(FOLDERS[at % 4], name), 0.0, quick=name.startswith("j") and name.endswith("1"))
        for at, name in enumerate(names)
    ]
    chosen = choice.choose(entries)
    tuning, aside = families_by_side(chosen)
    assert tuning and aside and not tuning & aside
    assert {each.name for each in entries if each.quick} <= {c.name for c in chosen if c.side == TUNING}
    assert choice.choose(entries[::-1]) == chosen


def test_models_without_a_reference_value_are_left_out(tmp_path):
    (tmp_path / "hard").mkdir()
    (tmp_path / "hard" / "index.csv").write_text("name,best_known\na,1\nb,\nc,infeasible\nd,-inf\n")
    assert list(catalogue(tmp_path)) == ["a"]


@needs_data
def test_the_stored_choice_follows_from_the_rule():
    assert choice.choose(choice.eligible(DATA)) == read_choice()


def test_a_longer_screening_is_cut_at_the_first_ones_limit(tmp_path):
    short = stored(tmp_path / "short", {"a": result((0, 100))})
    long = stored(tmp_path / "long", {"a": result((5, 125), (15, 100), bound=90, proved_at=16)}, limit=20.0)
    assert read_screenings([short, long])[1].scores["a"][:4] == pytest.approx((0.6, 0.2, 1, math.inf))
    with pytest.raises(mipheur.InputError, match="shorter time limit"):
        read_screenings([long, short])


def test_the_whole_command_and_highspy_are_timed_from_the_start_of_their_processes(tmp_path, capsys):
    (tmp_path / "wide").mkdir()
    model = Minimisation(workshop()).model
    (tmp_path / "wide" / "index.csv").write_text(f"name,best_known\nshop,{brute_force(model)}\n")
    mipheur.write(model.replace(column_names=workshop().column_names), tmp_path / "wide" / "shop.mps.gz")
    common = ["--models", "shop", "--threads", str(usable_cores())]
    main(["run", str(tmp_path), str(theirs := tmp_path / "theirs"), "--method", "highspy", *common])
    common += ["--against", str(theirs), "--plot", str(tmp_path / "gaps.svg")]
    main(["run", str(tmp_path), str(ours := tmp_path / "ours"), "--whole-command", *common])
    assert "proved: 1 here, 1 there" in capsys.readouterr().out
    assert "theirs" in (tmp_path / "gaps.svg").read_text()
    for screening in read_screenings([ours, theirs]):
        assert screening.scores["shop"].gap == 0 and screening.scores["shop"].first_seconds > 0


def test_a_subsolver_earns_by_how_often_it_halves_the_gap(tmp_path, capsys):
    run = result((1, 500), (2, 125), (3, 100 / 0.9))
    for step, source in zip(run["trace"], ("jump", "rins", "jump"), strict=True):
        step["source"] = source
    run["statistics"] = {"jump": {"seconds": 5.0}, "rins": {"seconds": 2.0}}
    main(["sources", str(stored(tmp_path, {"a": run}))])
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert rows == [["rins", "2", "0", "99.7"], ["jump", "5", "1", "19.9"]]
