"""Statuses and dates of resolution, as trackers write them."""

import json
from io import StringIO

import numpy as np
import pytest

import srel_nb as sr

OPEN = np.inf


def read(text, **arguments):
    return sr.read_failures(StringIO(text.replace("|", "\n")), **arguments)


def resolved(text, **arguments):
    days = read(text, **arguments).reports.resolved
    return None if days is None else days.tolist()


# In each, the first bug is closed after 3 days, the second is open, and the third is closed on day 14.
EXPORTS = {
    "Jira, reopened": "Issue key,Status,Created,Resolved|A-1,Done,01/Mar/24 9:00 AM,04/Mar/24 9:00 AM|"
    "A-2,Reopened,02/Mar/24 9:00 AM,03/Mar/24 9:00 AM|A-3,Shipped,13/Mar/24 9:00 AM,15/Mar/24 9:00 AM",
    "Jira's categories": "Status,Status Category,Created,Resolved|Live,Done,2024-03-01,2024-03-04|"
    "In QA,In Progress,2024-03-02,2024-03-03|Live,Done,2024-03-13,2024-03-15",
    "Bugzilla": "Bug ID,Status,Resolution,Opened,Last Resolved|1,RESOLVED,FIXED,2024-03-01,2024-03-04|"
    "2,UNCONFIRMED,---,2024-03-02,2024-03-03|3,VERIFIED,WONTFIX,2024-03-13,2024-03-15",
    "no status, dates everywhere": "Resolution,Created,Resolved|FIXED,2024-03-01,2024-03-04|"
    "---,2024-03-02,2024-03-03|FIXED,2024-03-13,2024-03-15",
    "GitLab": "State,Created At (UTC),Closed At (UTC)|Closed,2024-03-01,2024-03-04|Open,2024-03-02,|"
    "Closed,2024-03-13,2024-03-15",
    "Azure DevOps": "State,Created Date,Resolved Date,Closed Date|Closed,3/1/2024,3/4/2024,3/9/2024|"
    "Active,3/2/2024,,|Closed,3/13/2024,,3/15/2024",
    "Redmine": "#,Tracker,Status,Created,Closed|1,Bug,Closed,2024-03-01,2024-03-04|2,Bug,Resolved,2024-03-02,|"
    "3,Bug,Rejected,2024-03-13,2024-03-15",
    "Linear": "ID,Status,Created,Completed,Canceled|E-1,Done,2024-03-01,2024-03-04,|E-2,Todo,2024-03-02,,|"
    "E-3,Canceled,2024-03-13,,2024-03-15",
    "YouTrack": "Issue Id,Created,Resolved,State|A-1,1 Mar 2024,4 Mar 2024,Fixed|"
    "A-2,2 Mar 2024,3 Mar 2024,To be discussed|A-3,13 Mar 2024,15 Mar 2024,Can't Reproduce",
    "German": "Status;Erstellt;Erledigt|Fertig;01.03.2024;04.03.2024|Erneut geöffnet;02.03.2024;03.03.2024|"
    "Geschlossen;13.03.2024;15.03.2024",
    "unknown headers": "Tila,Created,Suljettu|Closed,2024-03-01,2024-03-04|Open,2024-03-02,|"
    "Closed,2024-03-13,2024-03-15",
    "a database's empty date": "Created,Closed|2024-03-01,2024-03-04|2024-03-02,9999-12-31|2024-03-13,2024-03-15",
}


@pytest.mark.parametrize("tracker", EXPORTS)
def test_tracker(tracker):
    assert resolved(EXPORTS[tracker]) == [3, OPEN, 14]


def issues(*fields):
    """JSON for these fields. The issues are made a day apart, and each has a date of resolution a day on."""
    dates = ({"created": f"2024-03-0{day}", "resolved": f"2024-03-0{day + 1}"} for day in range(1, 9))
    return json.dumps([own | more for own, more in zip(fields, dates, strict=False)])


@pytest.mark.parametrize(
    ("shut", "reopened"),
    [
        ({"statusCategory": {"key": "done", "name": "Valmis"}}, {"statusCategory": {"key": "indeterminate"}}),
        ({"is_closed": True}, {"is_closed": False}),
        ({"type": "completed"}, {"type": "started"}),
    ],
    ids=["Jira", "Redmine", "Linear"],
)
def test_a_status_in_json_says_whether_it_is_done(shut, reopened):
    export = issues({"status": {"name": "Live"} | shut}, {"status": {"name": "Rework"} | reopened})
    assert resolved(export) == [1, OPEN]


def test_youtracks_custom_fields_give_the_type_and_the_state():
    def issue(key, **fields):
        custom = [{"name": name, "value": {"name": value}} for name, value in fields.items()]
        return {"idReadable": key, "customFields": custom}

    export = issues(
        issue("A-1", Type="Bug", State="Fixed"),
        issue("A-2", Type="Feature", State="Fixed"),
        issue("A-3", Type="Bug", State="Reopened"),
    )
    assert resolved(export) == [1, OPEN] and read(export).report_keys == ("A-3",)


def test_github():
    issues = [
        {
            "number": 2,
            "state": "OPEN",
            "createdAt": "2024-03-02T00:00:00Z",
            "closedAt": "0001-01-01T00:00:00Z",
        },
        {
            "number": 1,
            "state": "CLOSED",
            "createdAt": "2024-03-01T00:00:00Z",
            "closedAt": "2024-03-04T02:00:00+02:00",
        },
    ]
    assert resolved(json.dumps(issues)) == [3, OPEN]


def test_mantis_has_no_date_of_resolution_unless_one_is_named():
    text = "Id,Status,Date Submitted,Updated|1,closed,2024-03-01,2024-03-04|2,feedback,2024-03-02,2024-03-09"
    assert resolved(text) is None and "resolved=Updated" in " ".join(read(text).notes)
    assert resolved(text, column={"resolved": "Updated"}) == [3, OPEN]


def test_dates_of_creation_settle_the_order_of_day_and_month():
    assert resolved("Created,Resolved|01/03/2024,02/04/2024|13/03/2024,") == [32, OPEN]


PLAIN = (
    "Status,Resolution,Priority,Created,Resolved|Closed,Fixed,High,2024-03-01,2024-03-03|"
    "Closed,Duplicate,Low,2024-03-02,2024-03-04|Open,,Low,2024-03-04,|Closed,Fixed,High,2024-03-07,{}|"
    "Closed,Fixed,Low,2024-03-20,2024-03-22"
)


@pytest.mark.parametrize(
    "cell", ["", "soon", "2024-02-31", "2023-01-01", "2099-01-01", "#REF!", "45", "2024-03-09 99:00"]
)
def test_a_closed_bug_with_a_bad_date_is_closed_and_refuses_nothing(cell):
    data = read(PLAIN.format(cell))
    assert data.gaps.tolist() == [1, 2, 3, 13] and data.reports.resolved[3] == 8 and not data.cautions


@pytest.mark.parametrize(
    "where", ["Status=Closed", "Status!=Closed", "Resolution=Fixed", "Resolved>2024-03-01"]
)
def test_choosing_by_state_gives_no_backlog(where):
    data = read(PLAIN.format("2024-03-09"), where=where, start="2024-02-01")
    assert data.reports.resolved is None and "There is no backlog" in " ".join(data.notes)


def test_other_conditions_narrow_it():
    assert resolved(PLAIN.format("2024-03-09"), where="Resolution!=Duplicate") == [2, OPEN, 8, 21]
    blockers = read(PLAIN.format("2024-03-09"), where="Priority=High").reports
    assert blockers.resolved.tolist() == [2, 8] and not blockers.doubts


def test_half_an_export():
    assert resolved("Status,Created,Resolved|Open,2024-03-01,|New,2024-03-05,") is None
    closed = read("Created,Resolved|2024-03-01,2024-03-02|2024-03-05,2024-03-06")
    assert "Every issue in the export is closed" in closed.reports.doubts[0]
