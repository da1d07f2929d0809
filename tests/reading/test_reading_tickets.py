"""What the structure of a tracker's export shows, whatever its words."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from reading_cases import INPUTS, read

import srel_nb as sr
from srel_nb.report._cli import main

OPEN = np.inf


def codes(data):
    return [caution.code for caution in data.cautions]


def day(number):
    return str(date(2024, 3, 1) + timedelta(number))


# Each holds three tickets from days 0, 3 and 10. The second was closed on day 7, and the first was reopened.
CHANGES = [(1, 0, 0, "New"), (2, 3, 3, "New"), (1, 0, 4, "Closed"), (1, 0, 5, "Reopened")]
CHANGES += [(2, 3, 7, "Closed"), (3, 10, 10, "New")]


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [5, 4, 3, 2, 1, 0], [2, 5, 0, 4, 3, 1]])
@pytest.mark.parametrize("key", ["number", "Bug ID", "Ticket", "Case ref"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Status,Opened,Updated,Resolved", "{status},{opened},{changed},{resolved}"),
        ("Status,Date", "{status},{changed}"),
        ("Old status,New status,Date", "Open,{status},{changed}"),
    ],
)
def test_a_row_for_each_change(header, row, key, order):
    rows = [
        f"INC{n},"
        + row.format(status=s, opened=day(a), changed=day(b), resolved=day(b) if s == "Closed" else "")
        for n, a, b, s in (CHANGES[i] for i in order)
    ]
    data = read("¶".join([f"{key},{header}", *rows]))
    assert data.gaps.tolist() == [3, 7] and data.reports.resolved.tolist() == [OPEN, 7, OPEN]
    assert not data.cautions


def test_a_row_for_each_label_keeps_every_label():
    text = (
        "id,Created,label¶1,2024-03-01,bug¶1,2024-03-01,ui¶2,2024-03-02,docs¶3,2024-03-05,ui¶3,2024-03-05,bug"
    )
    assert read(text, where="label=bug").gaps.tolist() == read(text, where="label=ui").gaps.tolist() == [4]


def test_a_value_that_repeats_with_its_day_is_no_key():
    rows = [f"A-{n},N{n // 3},{day(n // 3)},{'Open' if n % 2 else 'Closed'}" for n in range(9)]
    assert read("¶".join(["Key,Nightly,Created,Status", *rows])).n_failures == 8


@pytest.mark.parametrize("key", ["Issue key", "Ticket"])
def test_a_key_with_several_dates_of_creation_is_the_callers_to_settle(key):
    text = f"{key},Created,Field¶A-1,2024-03-01,x¶A-2,2024-03-04,x¶A-1,2024-03-09,y¶A-3,2024-03-11,x"
    assert codes(read(text)) == ["repeats_counted"]
    tickets, rows = read(text, column={"key": key}), read(text, kind="dates")
    assert (tickets.gaps.tolist(), rows.gaps.tolist()) == ([3, 7], [3, 5, 2])
    assert not tickets.cautions and not rows.cautions


@pytest.mark.parametrize(
    ("header", "issue", "pull", "failures"),
    [
        ("is_pull_request", "False", "True", 1),
        ("pull_request.url", "", "https://example.org/repos/kit/pulls/2", 1),
        ("node_id", "I_kwDO", "PR_kwDO", 1),
        ("Pull Request", "false", "true", 1),
        ("__typename", "Issue", "PullRequest", 1),
        ("Fixed by", "", "https://example.org/kit/pull/77", 2),
    ],
)
def test_pull_requests(header, issue, pull, failures):
    text = f"number,created_at,{header}¶1,{day(0)},{issue}¶2,{day(1)},{pull}¶3,{day(4)},{issue}"
    assert read(text).n_failures == failures


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("state", ["opened"] * 3),
        ("closed", ["false"] * 3),
        ("is_open", ["true"] * 3),
        ("closedAt", [""] * 3),
        ("Resolution", ["Unresolved"] * 3),
        ("Status,Resolved", ["In QA,"] * 3),
        ("Status Category", ["To Do", "In Progress", "To Do"]),
        (
            "Tracker,Status,Updated",
            [f"Bug,{status},2024-04-01" for status in ("New", "Resolved", "Feedback")],
        ),
    ],
)
def test_open_bugs_only(header, cells):
    text = "¶".join(
        [f"#,Created,{header}", *(f"{n + 1},{day(n * n)},{cell}" for n, cell in enumerate(cells))]
    )
    assert codes(read(text)) == ["open_only"] and not read(text, accept="open_only").cautions


STATES = "¶".join(
    ["Status,Priority,Fix Version,Created,Resolved"]
    + [f"Closed,Low,1.{n % 2},{day(n)},{day(n + 2)}" for n in range(4)]
    + [f"Open,High,,{day(n)}," for n in range(4, 8)]
)


@pytest.mark.parametrize(
    ("where", "cautions", "has_backlog"),
    [
        ("Status=Open", ["open_only"], False),
        ("Priority=High", [], True),
        ("Fix Version=1.0", ["closed_only"], False),
    ],
)
def test_filters_that_keep_one_state(where, cautions, has_backlog):
    data = read(STATES, where=where)
    assert codes(data) == cautions and (data.reports.resolved is not None) == has_backlog
    assert data.reports.filters == (where.partition("=")[0],)
    assert data.reports.one_version == ("Version" in where)


def test_open_bugs_only_do_not_pass_the_gate(capsys):
    path = str(INPUTS / "field" / "gh_open_only_met.json")
    assert main(["assess", path, "--target-mtbf", "2 days", "--fail-unless-met"]) == 4
    assert "Every issue in the export is open" in capsys.readouterr().out


def test_an_unknown_status_where_open_bugs_keep_their_dates():
    text = "Status,Created,Closed¶Closed,{0},{1}¶Reopened,{1},{2}¶Rework,{2},{3}".format(*map(day, range(4)))
    assert codes(read(text)) == ["doubtful_statuses"]


def test_an_export_in_an_unknown_language():
    rows = [f"{n + 1},{'Lorem' if n % 3 else 'Ipsum'},{day(n * n + 9)},{day(n * n)}" for n in range(6)]
    text = "¶".join(["#,Genus,Mutatum,Natum", *rows])
    assert codes(read(text)) == ["unknown_columns"]
    assert not read(text, where="Genus=Lorem", kind="dates").cautions


@pytest.mark.parametrize(
    ("rows", "fields"),
    [
        (42, {"idReadable": "A-{n}", "created": "{day}"}),
        (200, {"id": "{n}", "System.CreatedDate": "{day}"}),
        (50, {"issuetype": "Bug", "created": "{day}"}),
        (25, {"id": "{n}", "firstSeen": "{day}"}),
    ],
    ids=["YouTrack", "Azure DevOps", "Jira", "Sentry"],
)
def test_page_sizes(rows, fields):
    issues = [{name: cell.format(n=n, day=day(n)) for name, cell in fields.items()} for n in range(rows + 1)]
    assert codes(read(json.dumps(issues[1:]))) == ["export_maybe_cut"]
    assert not read(json.dumps(issues)).cautions


@pytest.mark.parametrize(
    "link",
    [
        {"links": [{"linkType": {"name": "Duplicate"}, "issues": [{"idReadable": "1"}]}]},
        {"relations": [{"rel": "System.LinkTypes.Duplicate-Reverse", "url": "https://example.org/items/1"}]},
        {"relationships": [{"type": {"name": "duplicate-of"}, "issue": {"id": 1}}]},
        {"_links": {"closed_as_duplicate_of": "https://example.org/issues/1"}},
        {"Tickets": "Dupliziert durch #1, Blockiert #3"},
    ],
    ids=["YouTrack", "Azure DevOps", "Mantis", "GitLab", "Redmine"],
)
def test_duplicate_links(link):
    issues = [{"id": n, "created": day(n)} | (link if n == 2 else {}) for n in (1, 2, 3)]
    assert read(json.dumps(issues), kind="encounters").counts.tolist() == [2, 1]


@pytest.mark.parametrize(
    "cell",
    [
        *("27/lis/24 3:30 PM", "27/ноя/24 15:30", "27/十一月/24 3:30 下午", "27/11월/24 3:30 오후"),
        *("2024/11/27 午後3:30", "27. marraskuuta 2024 15:30", "27/11/2024 15:30 h", "27 Kas 2024 15:30"),
    ],
)
def test_dates_in_other_languages(cell):
    assert read(f"Created¶{cell}", start="2024-11-27").gaps.tolist() == [15.5 / 24]


@pytest.mark.parametrize(
    ("cells", "zone"),
    [
        ("2024-03-25,2024-04-02¶2024-04-02,", "Europe/Berlin"),
        ("2024-03-25T00:00+01:00,2024-04-02T00:00+02:00¶2024-04-02T00:00+02:00,", None),
    ],
)
def test_whole_days_across_summer_time(cells, zone):
    data = read(f"Created,Resolved¶{cells}", timezone=zone, end="2024-04-05")
    assert (data.gaps.tolist(), data.tail, data.resolution) == ([8], 3, 1)
    assert data.reports.resolved.tolist() == [8, OPEN]


def test_accept_takes_codes():
    with pytest.raises(sr.DataError, match="codes of cautions"):
        read("Gap¶4¶2¶9", accept=True)


def test_a_history_without_its_key():
    lines = (INPUTS / "field" / "ticket_history.csv").read_text().splitlines()
    text = "¶".join(line.partition(",")[2] for line in lines)
    assert codes(read(text)) == ["repeats_counted"] and "key=opened_at" in read(text).cautions[0]
    assert read(text, column="key=opened_at").n_failures == 9


def test_a_filter_on_open_bugs_where_nothing_is_dated():
    text = "¶".join(line.rpartition(",")[0] for line in STATES.split("¶"))
    assert codes(read(text, where="Status=Open")) == ["open_only"] and not read(text).cautions


def test_a_series_of_measurements():
    text = "¶".join(["Date,Temperature", *(f"{day(n)},{n % 3}.5" for n in range(10))])
    assert codes(read(text)) == ["maybe_no_log"] and not read(text, kind="dates").cautions


def test_leaving_out_a_rare_word_for_a_fix_keeps_the_backlog():
    rows = [f"{'Fixed' if n else 'Done'},{day(n)},{day(n + 1)}" for n in range(12)]
    text = "¶".join(["Resolution,Created,Resolved", *rows, f",{day(12)},"])
    assert read(text, where={"Resolution": ["Fixed", ""]}).reports.resolved is not None
    assert read(text, where="Resolution!=Fixed").reports.resolved is None


def test_the_category_resolved_is_open_where_only_the_closing_is_dated():
    text = (
        f"State,State Category,Created,Closed Date¶Live,Completed,{day(0)},{day(2)}¶Ready,Resolved,{day(1)},"
    )
    assert read(text).reports.resolved.tolist() == [2, OPEN]


def test_a_filter_that_drops_the_open_bugs_is_a_caution():
    text = "Key,Created,Status,Resolution\nA-1,2024-03-01,Closed,Fixed\nA-2,2024-03-04,Closed,Duplicate\n"
    text += "A-3,2024-03-05,Closed,Fixed\nA-4,2024-03-09,Open,\n"
    assert codes(read(text, where="Resolution=Fixed")) == ["closed_only"]
    assert not read(text, where="Resolution!=Duplicate").cautions
