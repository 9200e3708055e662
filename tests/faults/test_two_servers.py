from datetime import datetime

import pytest

from railroad.services import set_clock
from tests.faults.rig import REDIS, Wire, needs_postgres, needs_redis
from tests.railroad.samples import FILES
from tests.serving import eventually, pushes, shown


@needs_postgres
@needs_redis
def test_two_servers_work_as_one(installed, served):
    served("clock 10:01 am\nclear No 1 at A")
    district, dispatcher = served.district, served.people[0]
    with Wire(REDIS, 6379) as wire:
        one, other = installed.serve(), installed.serve(REDIS_URL=wire.url)
        here, there = one.caller(dispatcher), other.caller(dispatcher)
        with here.watch(district) as near, there.watch(district) as far:
            next(pushes(far))
            eventually(lambda: b"subscribe" in wire.answers)
            assert here.act(district, "os", train="No 1", station="A", movement="left").status == 204
            assert next(p for p in pushes(far) if p["serial"] == served.district.serial)["pieces"]
            # It was told, and did not merely find out by looking.
            eventually(lambda: b"message" in wire.answers)

            set_clock(district.railroad, None, datetime(1946, 5, 7, 10, 45), ratio=100, paused=False)
            alarm = eventually(district.alarms.filter(rule="overdue").first)
            for screen in (near, far):
                shown(screen, alarm.message[:20])
            eventually(lambda: served.district.railroad.now() > datetime(1946, 5, 7, 10, 49))
        assert district.alarms.filter(rule="overdue").count() == 1
        assert district.journal.filter(kind="alarm", summary__contains=alarm.message).count() == 1

        guesses = [
            server.caller().request("/sign-in/", {"username": "nobody"}) for server in (one, other) * 6
        ]
        assert [guess.status for guess in guesses] == [400] * 10 + [429] * 2


@pytest.mark.long
@needs_postgres
@needs_redis
def test_several_workers_serve_one_port_and_stop_together(installed, served):
    server, district = installed.serve("--workers", "2"), served.district
    desk = server.caller(served.people[0])
    with desk.watch(district) as screen:
        for engine in range(70, 76):
            called = desk.act(district, "call", kind="west", engine=engine, station="A", conductor="Ames")
            assert called.status == 204
            shown(screen, f"<b>{engine}</b>")
    server.process.terminate()
    assert server.process.wait(60) == 0
    eventually(lambda: not server.reader.is_alive())
    assert "Traceback" not in server.said


@pytest.mark.long
@pytest.mark.parametrize(
    ("arguments", "variables", "said"),
    [
        (["--workers", "2"], {}, "need PostgreSQL and Redis"),
        ([], {"DATABASE_URL": "mysql://root@127.0.0.1/books"}, "DATABASE_URL must"),
        (["--railroad", str(FILES / "jmri.xml"), "--segment", "Coast"], {}, 'no segment "Coast"'),
        ([], {"REDIS_URL": "127.0.0.1"}, "REDIS_URL must"),
        ([], {"TRAINWIRE_HOME": __file__}, "cannot be the data folder"),
    ],
)
def test_a_server_that_is_set_up_wrongly_says_how(elsewhere, arguments, variables, said):
    result = elsewhere.run("serve", "--port", "0", *arguments, **variables)
    assert result.returncode == 2
    assert said in result.stderr
