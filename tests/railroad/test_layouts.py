"""One small railroad, laid out in the ways that clubs do it."""

import pytest

from railroad.errors import BadInput
from railroad.importing import import_railroad, preview_railroad
from railroad.importing.leavings import unused
from tests.railroad.samples import schedules, stations

NAMES = ["Ashby", "Brook", "Cole Mill", "Dale"]
TIMES = {
    1: {"Ashby": "11:40", "Brook": ["11:55", "12:10"], "Cole Mill": "12:45", "Dale": "13:05"},
    2: {"Dale": "11:10", "Cole Mill": "11:30", "Brook": "12:00", "Ashby": "12:20"},
}
PLAIN = """Station,Mile,No 1,No 2
Ashby,0,11:40 AM,12:20 PM
Brook,6.5,11:55/12:10,12:00
Cole Mill,14,12:45,11:30
Dale,21,1:05 PM,11:10 AM
"""

LAYOUTS = {
    "far from the corner": "\n\n\n" + "".join(f",,,{line}\n" for line in PLAIN.splitlines()),
    "no word that is known": """Bahnhof;Zug 1;Zug 2
Ashby;11:40;12:20
Brook;11:55-12:10;12:00
Cole Mill;12:45;11:30
Dale;13:05;11:10""",
    "stations on the right": """1,2,MP,
11:40a,12:20p,0,Ashby
11:55 12:10,12:00,6.5,Brook
12:45,11:30,14,Cole Mill
1:05p,11:10a,21,Dale""",
    "stations on both sides": """Station,No 1,No 2,Station
Ashby,1140,1220,Ashby
Brook,1155/1210,1200,Brook
Cole Mill,1245,1130,Cole Mill
Dale,1305,1110,Dale""",
    "a whole heading in one cell": """"FIRST CLASS
No. 1
Daily","Distance
from Ashby",STATIONS,Distance from Dale,"FIRST CLASS
No. 2
Daily"
L 11.40AM,0.00,ASHBY......,21.00,A 12.20PM
"11.55
12.10PM",6.50,BROOK......,14.50,s12.00
f12.45,14.00,COLE MILL..,7.00,11.30
A 1.05PM,21.00,DALE.......,0.00,L 11.10AM""",
    "am and pm over and under": """,1,2
,A.M.,P.M.
Ashby,11.40,12.20
Brook,11.55 12.10,12.00
Cole Mill,12.45,11.30
Dale,1.05,11.10
,P.M.,A.M.""",
    "numbers at the foot as well": PLAIN + "Station,Mile,No 1,No 2\nRunning time,,1:25,1:10\n",
    "numbers only at the foot": PLAIN.partition("\n")[2] + "Train,,1,2\n",
    "the heading again on a second page": PLAIN.replace("Cole", "\nStation,Mile,No 1,No 2\nCole"),
    "an empty row after each": PLAIN.replace("\n", "\n\n"),
    "arriving row above the name": """Station,,No 1,No 2
Ashby,Lv,11:40 AM,12:20 PM
,Ar,11:55 AM,
Brook,Lv,12:10 PM,12:00 PM
Cole Mill,Lv,12:45 PM,11:30 AM
Dale,Ar,1:05 PM,11:10 AM""",
    "arr and dep after the names": """,1,2
Ashby dep,11:40,12:20
Brook (arr),11:55,
Brook (dep),12:10,12:00
Cole Mill,12:45,11:30
Dale arr.,13:05,11:10""",
    "a pair of columns in one heading row": """Station,1 Arr,1 Dep,2 Dep,2 Arr
Ashby,,11:40,,12:20
Brook,11:55,12:10,12:00,
Cole Mill,,12:45,11:30,
Dale,13:05,,11:10,""",
    "meets in a column of their own": """Station,No 1,Meets,No 2,Meets,Remarks
Ashby,11:40,,12:20,,Register here
Brook,11:55/12:10,2,12:00,1,Water tank
Cole Mill,12:45,,11:30,,Spur to the mill
Dale,13:05,,11:10,,Wye and coal""",
    "meets before and after": PLAIN.replace("11:55/12:10,12:00", "2 11:55 12:10,12:00 meet No 1"),
    "engines and crews in the heading": PLAIN.replace("Ashby", "Engine,,2651,2104\nCrew,,Smith,Jones\nAshby"),
    "turned on its side": """Station,Class,Ashby,Brook,Cole Mill,Dale
Mile,,0,6.5,14,21
No 1,1,11:40 AM,11:55/12:10,12:45,1:05 PM
No 2,1,12:20 PM,12:00,11:30,11:10 AM""",
    "a row for each train, with names": """Hill Railway
Name,No,Ashby,Brook,Brook,Cole Mill,Dale
,,,Arr,Dep,,
Flyer,1,11:40,11:55,12:10,12:45,13:05
Mail,2,12:20,,12:00,11:30,11:10""",
    "a row for each train, in two blocks": """Westbound
Train,Ashby,Brook,Cole Mill,Dale
1,11:40,11:55/12:10,12:45,13:05

Eastbound
Train,Dale,Cole Mill,Brook,Ashby
2,11:10,11:30,12:00,12:20""",
    "a row for each stop, numbered once": """Train No,Location,In,Out
1,Ashby,,11:40
,Brook,11:55,12:10
,Cole Mill,,12:45
,Dale,13:05,
2,Dale,,11:10
,Cole Mill,,11:30
,Brook,,12:00
,Ashby,12:20,""",
    "a row for each stop, by station": """Station,Time,Train
Ashby,11:40,1
Ashby,12:20,2
Brook,11:55/12:10,1
Brook,12:00,2
Cole Mill,11:30,2
Cole Mill,12:45,1
Dale,11:10,2
Dale,13:05,1""",
    "a row for each stop, with no heading": """1,Ashby,11:40
1,Brook,11:55/12:10
1,Cole Mill,12:45
1,Dale,13:05
2,Dale,11:10
2,Cole Mill,11:30
2,Brook,12:00
2,Ashby,12:20""",
    "a card for each train": """Train 1
Station,Arrive,Depart
Ashby,,11:40
Brook,11:55,12:10
Cole Mill,,12:45
Dale,13:05,

Train 2
Dale,,11:10
Cole Mill,,11:30
Brook,,12:00
Ashby,12:20,""",
    "blocks with nothing between": """,1
Ashby,11:40
Brook,11:55/12:10
Cole Mill,12:45
Dale,13:05
,2
Dale,11:10
Cole Mill,11:30
Brook,12:00
Ashby,12:20""",
    "blocks side by side, touching": """Station,No 1,Station,No 2
Ashby,11:40,Dale,11:10
Brook,11:55/12:10,Cole Mill,11:30
Cole Mill,12:45,Brook,12:00
Dale,13:05,Ashby,12:20""",
    "blocks side by side, one lower": """,1,,,
Ashby,11:40,,,2
Brook,11:55/12:10,,Dale,11:10
Cole Mill,12:45,,Cole Mill,11:30
Dale,13:05,,Brook,12:00
,,,Ashby,12:20""",
    "the stations in a list of their own": """Station,Mile,Siding
Ashby,0,40
Brook,6.5,30
Cole Mill,14,
Dale,21,40

Train,Ashby,Brook,Cole Mill,Dale
1,11:40,11:55/12:10,12:45,13:05
2,12:20,12:00,11:30,11:10""",
    "the line in two halves": """Station,Mile,No 1,No 2
Ashby,0,11:40,12:20
Brook,6.5,11:55,12:00

Station,Miles,No 1,No 2
Brook,0,12:10,12:00
Cole Mill,7.5,12:45,11:30
Dale,14.5,13:05,11:10""",
    "a name spelled two ways": """Station,No 1
Ashby,11:40
Brook,11:55/12:10
Cole Mill,12:45
Dale,13:05

Station,No 2
Dale,11:10
Coal Mill,11:30
Brook,12:00
Ashby,12:20""",
    "a crew list under it": PLAIN
    + "\nCrew,Call time,Phone\nSmith,7:00 PM,555-0101\nJones,7:30 PM,555-0102\n",
    "lined up to the right": """     HILL RAILWAY, TIMETABLE 3
         No 1   Mile   Station         No 2
  -----------   ----   ---------   --------
     11:40 AM    0.0   Ashby       12:20 PM
  11:55/12:10    6.5   Brook          12:00
        12:45   14.0   Cole Mill      11:30
      1:05 PM   21.0   Dale        11:10 AM""",
    "drawn in a box": """+-----------+-------------+-------+
| Station   | 1           | 2     |
+-----------+-------------+-------+
| Ashby     | 11:40       | 12:20 |
| Brook     | 11:55 12:10 | 12:00 |
| Cole Mill | 12:45       | 11:30 |
| Dale      | 13:05       | 11:10 |
+-----------+-------------+-------+""",
    "bold for pm in Markdown": """| Station | 1 | 2 |
|:--|--:|--:|
| Ashby | 11:40 | **12:20** |
| Brook | 11:55 | **12:00** |
| Brook | **12:10** | |
| Cole Mill | **12:45** | 11:30 |
| Dale | **1:05** | 11:10 |

PM times are in bold.""",
    "numbers that lost their noughts": """Station,1,2
Ashby,11.4,12.2
Brook,11.55,12.00
Brook,12.1,
Cole Mill,12.45,11.3
Dale,13.05,11.1""",
    "distances under the names": """Stations,1,2
Ashby,11:40,12:20
6.5,,
Brook,11:55/12:10,12:00
7.5,,
Cole Mill,12:45,11:30
7,,
Dale,13:05,11:10""",
    "distance to the next": PLAIN.replace("Mile", "Miles to next")
    .replace(",6.5,", ",7.5,")
    .replace(",0,", ",6.5,")
    .replace(",14,", ",7,")
    .replace(",21,", ",,"),
    "am and pm in columns of their own": """Station,No 1,,No 2,,Run time
Ashby*,11:40,AM,12:20,PM,
Brook,11:55 12:10,,12:00,,0:15
Cole Mill,12:45,,11:30,,0:35
Dale,1:05,PM,11:10,AM,0:20""",
    "meets among bare numbers": """Station,1,2,Extra 902
Ashby,1140,1220,0900
Brook,1155 1210 (2),902 1200,0910
Cole Mill,1245,1130,0920
Dale,1305,1110,0930""",
    "a web page": """<html><title>Times</title><h1>Hill Railway</h1><table>
<tr><th rowspan=2>Station<th colspan=2>First Class<tr><th>1<th>2
<tr><td>Ashby<td>11:40<td>12:20<tr><td>Brook<td>11:55<br>12:10<td><b>12:00</b><sup>1</sup>
<tr><td>Cole&nbsp;Mill<td>12:45<td>11:30<tr><td>Dale<td>13:05<td>11:10</table><p>Updated in May""",
    "numbers with exponents": PLAIN.replace("No 2", "2.0E+00").replace("14", "1.4E+01"),
    "counted rows": "#," + "".join(f"{line}\n{n}," for n, line in enumerate(PLAIN.splitlines(), 1))[:-2],
}


def read(text, **answers):
    return import_railroad(text.encode(), answers=answers)


def times(imported):
    return {number: each["times"] for number, each in schedules(imported.plan).items()}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_table_is_found_by_what_its_cells_hold(layout):
    imported = read(LAYOUTS[layout])
    assert [each["name"] for each in stations(imported.plan)] == NAMES
    assert [each["mile"] for each in stations(imported.plan)] in ([0, 6.5, 14, 21], [0, 1, 2, 3])
    assert times(imported) == TIMES
    assert [each["direction"] for each in schedules(imported.plan).values()] == ["west", "east"]


@pytest.mark.parametrize(
    "layout", ["distances under the names", "distance to the next", "the line in two halves"]
)
def test_distances_become_mileposts(layout):
    assert [each["mile"] for each in stations(read(LAYOUTS[layout]).plan)] == [0, 6.5, 14, 21]


def test_a_distance_that_leads_from_no_station_is_listed():
    assert read("Station,Miles between\nAshby,3\nDale,5").left_out == ['Cell B2, "3", is not used.']


def test_a_milepost_that_turns_back_is_pointed_out():
    doubts = preview_railroad(PLAIN.replace(",14,", ",1.4,").encode()).doubts
    assert doubts == {"cell:B4": 'Cell B4, "1.4": the mileposts turn back at Cole Mill.'}


def test_a_stray_word_in_any_empty_cell_is_used_or_named():
    rows = [[*line.split(","), "", ""] for line in f",,,\n{PLAIN},,,\n,,,".splitlines()]
    for row, column in ((r, c) for r, cells in enumerate(rows) for c, cell in enumerate(cells) if not cell):
        rows[row][column] = "Zebra"
        imported = preview_railroad("\n".join(map(",".join, rows)).encode())
        rows[row][column] = ""
        assert times(imported) == TIMES
        assert "Zebra" in str([imported.plan, imported.left_out, imported.faults]), (row, column)


def test_nothing_is_left_of_a_sheet_that_is_all_understood():
    imported = read(LAYOUTS["a whole heading in one cell"].replace("Distance from Dale", "Siding"))
    assert (imported.left_out, unused(imported.tables[0])) == ([], set())


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("1 Hill Flyer", {"name": "Hill Flyer", "days": "daily"}),
        ("SUN VALLEY No. 1", {"name": "Sun Valley", "days": "daily"}),
        ("20th Century 1", {"name": "20th Century"}),
        ("North Coast Limited #1", {"name": "North Coast Limited", "direction": "west"}),
        ("Third Class 1 Freight Mon Wed Fri", {"class": 3, "passenger": False, "days": "mon wed fri"}),
        ("1 (SB) Mixed", {"direction": "south", "passenger": True}),
        ("Train 1 Leave Daily Ex. Sunday", {"days": "daily except sunday"}),
    ],
)
def test_a_heading_gives_a_train_s_particulars_in_any_order(heading, expected):
    assert schedules(read(PLAIN.replace("No 1", heading)).plan)[1].items() >= expected.items()


def test_names_and_days_in_rows_of_their_own_are_kept():
    rows = ",,Hill Ltd,Time Frt\n,,Daily Except,Daily\n,,Sunday,\nAshby"
    found = schedules(read(PLAIN.replace("Ashby", rows)).plan).values()
    assert [(each["name"], each["days"]) for each in found] == [
        ("Hill Ltd", "daily except sunday"),
        ("Time Frt", "daily"),
    ]


def test_a_heading_that_gainsays_another_is_listed():
    imported = read(PLAIN.replace("No 1", "No 1 Daily") + ",,Sunday only,Daily")
    assert imported.left_out == ['Cell C6, "Sunday only", is not used.']


def test_a_column_that_does_not_read_the_way_it_says_is_refused():
    with pytest.raises(BadInput, match="No 1 is said to read up, but its times run the other way"):
        read(",,EASTWARD (read up),\n" + PLAIN)


def test_a_note_gives_the_superior_direction():
    imported = read(PLAIN + "\nWestward trains are superior to eastward trains of the same class.")
    assert (imported.plan["district"][0]["superior"], imported.left_out) == ("west", [])


def test_symbols_are_parted_from_names_only_where_many_have_them():
    text = "Station,Mile\nDN ASHBY WCT,0\nBROOK P,5\nD RED ROCK,9\nDN DALE JCT WY,12"
    assert [(each["name"], "office" in each) for each in stations(read(text).plan)] == [
        ("Ashby", True),
        ("Brook", False),
        ("Red Rock", True),
        ("Dale Jct", True),
    ]
    assert stations(read(text, symbols="no").plan)[1]["name"] == "Brook P"
    assert stations(read(PLAIN.replace("Dale", "Tower B")).plan)[3]["name"] == "Tower B"


def test_stations_named_like_headings_or_trains_are_stations():
    text = PLAIN.replace("Ashby", "Yard").replace("Brook", "Days Creek").replace("Cole Mill", "MP 14")
    assert list(times(read(text.replace("Dale", "Town")))[1]) == ["Yard", "Days Creek", "MP 14", "Town"]


def test_sidings_by_length_are_counted_in_cars():
    text = 'Station,Siding\nAshby,"3,000"\nBrook,1750\nDale,'
    assert [each.get("siding") for each in stations(read(text).plan)] == [60, 35, None]
    assert [each.get("siding") for each in stations(read(text, car="40").plan)] == [75, 43, None]


def test_times_with_no_am_or_pm_are_asked_about():
    morning = "Station,1\nAshby,8:05\nDale,8:40"
    assert "(--answer 'clock=24|pm|each')" in " ".join(read(morning).assumptions)
    assert times(read(morning, clock="pm")) == {1: {"Ashby": "20:05", "Dale": "20:40"}}
    past_one = "Station,1\nAshby,12:45\nDale,1:10"
    with pytest.raises(BadInput, match=r"no time of No 1 says am or pm.*half:B2=am\|pm"):
        read(past_one)
    assert times(read(past_one, **{"half:B2": "pm"})) == {1: {"Ashby": "12:45", "Dale": "13:10"}}


def test_the_time_that_is_out_of_step_is_the_one_named():
    with pytest.raises(
        BadInput, match=r'^Cell D4, "12:30": this time of No 2 is later than the one after it.$'
    ):
        read(PLAIN.replace("11:30", "12:30"))


def test_a_time_that_is_hours_late_is_pointed_out():
    text = "Station,1\n" + "".join(f"{name},08:{n}0\n" for n, name in enumerate(NAMES)) + "Elk,18:40"
    assert (
        read(text).remarks()[-1] == 'Check: Cell B6, "18:40": No 1 is at Elk 10 hours after its time before.'
    )


def test_every_faulty_cell_is_named_at_once():
    with pytest.raises(BadInput, match=r'(?s)Cell B3, "six".*Cell C4, "soon".*Cell D4, "11:90"'):
        read(PLAIN.replace("6.5", "six").replace("12:45,11:30", "soon,11:90"))


def test_a_sheet_that_cannot_be_read_by_itself_is_brought_in_by_marks():
    text = PLAIN.replace("Station,Mile,No 1,No 2", "Ort,Weg,Coal,Mail\nRang,,3,1") + "Fahrzeit,,1:25,1:10"
    with pytest.raises(BadInput):
        read(text)
    marks = {"column:B1": "mile", "row:A1": "number", "row:A2": "class", "row:A7": "out"}
    imported = read(text, **marks, **{"cell:C1": "1 Coal", "cell:D1": "2"})
    assert times(imported) == TIMES
    assert schedules(imported.plan)[1].items() >= {"name": "Coal", "class": 3}.items()
    assert stations(imported.plan)[1]["mile"] == 6.5


def test_two_editions_of_one_train_are_not_mixed():
    text = PLAIN + "\n" + PLAIN.replace("12:45", "12:50")
    with pytest.raises(BadInput, match=r"Cell C7.*No 1 already has a column, with other times: Cell C1"):
        read(text)
    assert times(read(text, **{"table:A1": "out"}))[1]["Cole Mill"] == "12:50"


def test_a_second_subdivision_is_a_district_or_more_of_the_line():
    text = f"First Subdivision\n{PLAIN}\nSecond Subdivision\nStation,Mile,No 1\nDale,0,1:15 PM\nElk,9,1:40 PM"
    assert [each["name"] for each in read(text).plan["district"]] == [
        "First Subdivision",
        "Second Subdivision",
    ]
    joined = read(text, **{"joins:A10": "line"})
    assert stations(joined.plan)[-1].items() >= {"name": "Elk", "mile": 30}.items()
    assert times(joined)[1] == TIMES[1] | {"Dale": ["13:05", "13:15"], "Elk": "13:40"}


def test_a_list_of_stops_finds_the_line_from_trains_that_skip_stations():
    text = "Train,Station,Time\n5,Brook,09:00\n5,Dale,09:20\n5,Elk,09:30\n7,Ashby,10:00\n7,Brook,10:10"
    assert [each["name"] for each in stations(read(text + "\n7,Cole,10:20\n7,Dale,10:30").plan)] == [
        *("Ashby", "Brook", "Cole", "Dale", "Elk")
    ]
