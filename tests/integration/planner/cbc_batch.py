"""A child that takes many tasks, so that a test of many pays for loading CBC once."""

from lotwise_planner.child import serve
from lotwise_planner.plan.day_model import Step
from lotwise_planner.plan.improvement import better_plans


def last_steps(tasks, deadline):
    for task in tasks:
        yield [Step(task.plan, task.bound), *better_plans(task, deadline)][-1]


if __name__ == "__main__":
    serve(last_steps)
