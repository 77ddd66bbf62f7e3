"""What a release is asked when its record is made. Each record keeps its own questions, so this list may change."""

from pathlib import Path

import ss_tui

HERE = Path(__file__).parent
FILES = {
    "SESSION": HERE / "format-1.toml",
    "EVERY_KEY": HERE / "format-1-every-key.toml",
    "MARK": HERE / "histories.inp",
    "TABLE": HERE / "histories.csv",
}
COMMANDS = ("", "designs", "new", "fit", "run", "solve", "simulate", "sensitivity", "compare", "export")
DESIGNS = {
    "single-site": "--se 0.02",
    "single-release": "--se 0.02",
    "single-release reaches=4 replicates=3 sigma1=0.01": "--hw95 0.05 --parameter S_overall",
    "paired-release": "--se 0.02",
    "virtual-paired-release": "--se 0.015 --standard 0.93",
    "ricker": "--cv 0.03 --cheapest --cost Rt=2",
    "virdct-full": "--se 0.01",
    "virdct-reduced": "--budget 2000",
    "tributary-cohort": "--hw90 0.02",
    "dead-fish": "--se 0.04 --vary Rt",
    "dose-response": "--power 0.9 --test trend",
    "dose-response effect=chronic reaches=3 model=H1phi": "--se 0.015",
    "dose-response effect=free": "--power 0.8 --test step2",
    "two-factor": "--se 0.05 --parameter Srel1",
    "two-factor effect=chronic reaches=3": "--se 0.05 --parameter Srel2",
    "two-factor effect=free": "--se 0.05",
    "age-specific occasions=4": "--se 0.06",
    "jolly-seber occasions=5": "--se 100",
    "jolly-seber occasions=4 ponds=3 pond_sigma=0.02 D=0.05 Sc2=0.6": "--se 0.04 --parameter dS_mean",
    "jolly-seber occasions=4 populations=1": "--cv 0.1",
    "robust-design occasions=4 samples=5": "--se 40",
    "robust-design samples=5 closed_model=Mb": "--se 60",
    "robust-design samples=5 closed_model=Mh": "--se 60",
    "two-groups": "--power 0.8",
    "two-groups reaches=3 detection=shared": "--se 0.03 --parameter ratio",
    "two-groups reaches=1": "--power 0.8 --one-sided",
    "multi-year": "--se 0.015 --vary years",
    "multi-year model=yearly sigma=0.03": "--se 0.03",
    "multi-year model=trend": "--power 0.8",
    "closed-population": "--cv 0.1",
    "closed-population samples=5 closed_model=M0": "--cv 0.05",
    "closed-population samples=5 closed_model=Mb": "--cv 0.1",
    "closed-population samples=5 closed_model=Mh": "--cv 0.1",
}
QUESTIONS = [
    *(f"run {design} --all" for design in DESIGNS),
    *(f"run {design}" for design in DESIGNS),
    *(f"sensitivity {design} --no-check" for design in DESIGNS),
    *(f"compare {design}" for design in DESIGNS),
    *(f"simulate {design} --runs 20" for design in DESIGNS),
    *(f"solve {design} {goal} --no-check" for design, goal in DESIGNS.items()),
    *(f"{command} {session}" for command in ("run", "solve", "compare") for session in ("SESSION", "EVERY_KEY")),
    "sensitivity EVERY_KEY --no-check",
    "simulate EVERY_KEY --runs 20",
    "run EVERY_KEY --study Dam V1=900",
    "simulate ricker",
    "simulate single-release --runs 20 --seed 3 --all --null 0.8 --alpha 0.1 --one-sided --standard 0.85 --se 0.04",
    "solve ricker --se 0.02",
    "solve single-release --se 0.03 --vary P1 --no-check",
    "solve ricker --power 0.8 --null 1 --vary St --no-check",
    "solve single-site --standard 0.55 --assurance 0.8",
    "solve ricker --se 1e-9",
    "sensitivity single-release --se 0.02 --margin 0.1 --last-detection 0.7",
    "run multi-year years=5:7",
    "run single-release SP=.65*.3",
    "run ricker Rt=500:502 --null 1 --standard 0.9",
    "run ricker Rt=many",
]
FITS = [
    "example",
    "example --sites 'Trap,Weir,Upper Dam,Lower Dam+Estuary'",
    "example --by origin",
    "example --by origin --design two-groups --order wild,hatchery",
    "example --by origin --design two-groups --order wild,hatchery detection=shared",
    "example --by origin --design paired-release --order hatchery,wild",
    "example --design multi-year",
    "MARK --groups 3",
    "MARK --groups 3 --pool",
    "MARK --groups 3 --sites 1,2,3+4",
    "TABLE --release first --above-one removed",
    "TABLE --release implied --above-one seen",
]
EXPORTS = [
    *(f"ricker Rt=400:800 --graph graph.{kind}" for kind in ("png", "svg", "pdf")),
    *(f"ricker --diagram diagram.{kind}" for kind in ("png", "svg", "pdf", "txt")),
    *(f"single-site --se 0.02 --report report.{kind}" for kind in ("pdf", "docx")),
]


def _ricker():
    return ss_tui.Study("ricker", inputs={"Rt": 500, "Rc": 500, "St": 0.92, "Sc": 0.95, "P": "80%"})


CALLS = {
    "analyse": lambda: ss_tui.analyse(_ricker(), null=1, alpha=0.1, standard=0.9, one_sided=True),
    "analyse all": lambda: ss_tui.analyse(ss_tui.example("single-release", config={"reaches": 3}), all=True),
    "solve": lambda: ss_tui.solve(_ricker(), se=0.02),
    "solve cheapest": lambda: ss_tui.solve(_ricker(), hw95=0.05, cheapest=True, costs={"Rt": 3}, check=False),
    "simulate": lambda: ss_tui.simulate(_ricker(), runs=20, seed=2),
    "sensitivity": lambda: ss_tui.sensitivity(ss_tui.example("single-release", inputs={"P1": 0.3}), margin=0.1),
    "compare": lambda: ss_tui.compare([_ricker(), ss_tui.example("dead-fish")]),
}
