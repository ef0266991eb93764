"""Check every member of a frame against its seismic envelope, and find the steel it needs."""

from typing import TYPE_CHECKING

from rc_plugin.progress import Progress

if TYPE_CHECKING:
    from rc_plugin.files.project import Project
    from rc_plugin.reports.summary import Summary

SCREEN_FLAGS = ("details", "explain")


def run(project: "Project", progress: Progress) -> "Summary":
    from rc_plugin.workflows.check import check_project

    return check_project(project, progress)
