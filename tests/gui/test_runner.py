import threading
import time

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox
from shiboken6 import delete

from tests.support.window import forget_changes
from whitsim.errors import InputError
from whitsim.gui.runner import LatestJob
from whitsim.model.rules import Closure


def endless(began, ended):
    def work(progress):
        began.set()
        try:
            while True:
                progress(0.4)
                time.sleep(0.002)
        finally:
            ended.set()

    return work


def test_edits_stay_live_during_a_long_job_which_the_status_bar_cancels(user, qtbot):
    window, began, ended, results = user.window, threading.Event(), threading.Event(), []
    window.runner.start("Searching", endless(began, ended), results.append, long=True)
    with qtbot.waitSignal(window.simulator.finished):
        window.document.put_rule(Closure())
    qtbot.waitUntil(lambda: window.status.message.text() == "Searching…" and window.status.progress.value() == 40)
    user.click(window.status.cancel)
    assert ended.wait(5)
    assert not results
    assert not window.status.cancel.isVisible()


def test_closing_the_window_stops_a_long_job(user):
    began, ended = threading.Event(), threading.Event()
    user.window.runner.start("Searching", endless(began, ended), print, long=True)
    assert began.wait(5)
    forget_changes(user.window)
    assert user.window.close()
    assert ended.is_set()


def test_a_jobs_owner_can_take_its_refusal_in_place_of_a_dialog(user):
    def refuse(_):
        raise InputError("it cannot be done")

    refusals = []
    user.window.runner.start("Trying", refuse, print, on_error=refusals.append)
    user.wait()
    assert [error.cause for error in refusals] == ["it cannot be done"]
    assert not user.window.findChildren(QMessageBox)
    user.window.runner.start("Trying", refuse, print, long=True)
    user.wait()
    assert user.read_message() == "It cannot be done."


def test_only_an_owners_latest_job_gives_a_result(user):
    began, ended, results, interruptions = threading.Event(), threading.Event(), [], []
    job = LatestJob(user.window, user.window.runner)
    job.interrupted.connect(lambda: interruptions.append(True))
    job.start("Searching", endless(began, ended), results.append, long=True)
    assert began.wait(5)
    job.start("Searching", lambda _: "second", results.append, long=True)
    user.wait()
    assert ended.wait(5)
    assert (results, interruptions, job.is_running) == (["second"], [], False)


def test_an_owner_is_told_when_the_status_bar_cancels_its_job_but_not_when_it_does_so_itself(user, qtbot):
    window, job = user.window, LatestJob(user.window, user.window.runner)
    job.start("Searching", endless(threading.Event(), threading.Event()), print, long=True)
    with qtbot.assertNotEmitted(job.interrupted), qtbot.waitSignal(job.ended):
        job.cancel()
    job.start("Searching", endless(threading.Event(), threading.Event()), print, long=True)
    qtbot.waitUntil(lambda: window.status.cancel.isVisible() and job.share_done == 0.4)
    with qtbot.waitSignal(job.interrupted):
        user.click(window.status.cancel)
    assert not job.is_running


def test_a_result_is_dropped_if_its_owner_has_been_deleted(user):
    owner, results = QObject(), []
    LatestJob(owner, user.window.runner).start("Reading", lambda _: "read", results.append)
    delete(owner)
    user.wait()
    assert not results
