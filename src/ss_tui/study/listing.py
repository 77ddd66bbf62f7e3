"""What results show of a plan: the usual things, and any others that were given or asked for."""

from ss_tui.model.fields import Setting
from ss_tui.study.plan import Plan


def listed_parameters(plan: Plan) -> list[str]:
    wanted = {*plan.also, plan.target.parameter}
    return [
        name
        for name, parameter in plan.parameters.items()
        if not parameter.extra or name in wanted
        if not parameter.needs or plan.base[parameter.needs] or name == plan.target.parameter
    ]


def listed_tests(plan: Plan) -> list[str]:
    wanted = {*plan.also, plan.target.test}
    return [name for name, test in plan.tests.items() if not test.extra or name in wanted]


def listed_settings(plan: Plan) -> list[Setting]:
    return [
        setting
        for setting in plan.design.settings
        if setting.applies(plan.config)
        if not setting.extra or setting.name in plan.study.config or plan.config[setting.name] != setting.default
    ]


def listed_inputs(plan: Plan) -> list[str]:
    return [
        name
        for name, field in plan.fields.items()
        if name in plan.study.inputs or not (field.extra or field.is_field_condition)
    ]
