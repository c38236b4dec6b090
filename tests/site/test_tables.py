import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.files.tables import text_tables
from gaptui.site.presets import load_site
from gaptui.site.tables import with_receivers, with_traffic
from gaptui.study.recording import sites
from tests.driving import launched, pilot_test

SITE = load_site("problem-7")


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,z\nA,1200.5,-3.048,1.524\n",
        "Survey, May\r\n\r\nZ;Y;RECEIVER;X;Owner\r\n1,524;-3,048;A;1200,5;none\r\n\r\n",
        'Mic\tx (m)\ty (ft)\tHeight [ft]\nA\t"1,200.5"\t-10\t5\n',
        "name;x;y;z\nA;1,2005E+03;-3.048000e+00;1.524E+00\n",
    ],
)
def test_receivers(text):
    added = with_receivers(SITE, text_tables(text))[0].receivers[-1]
    assert (added.name, added.x, added.y, added.z) == ("A", 1200.5, approx(-3.048), approx(1.524))


@pytest.mark.parametrize(
    "text",
    [
        'Lane,Autos,Heavy trucks,Speed (mph)\neb,"1,200",40,50\nTotal,1200,40,\n',
        "lane;class;volume;speed\nEB;car;1200;80,4672\nEB;HT;40;80,4672\n",
    ],
)
def test_traffic(text):
    flows = with_traffic(SITE, text_tables(text))[0].traffic["hour"]["EB"]
    assert {v: (f.per_hour, round(f.speed, 4)) for v, f in flows.items()} == {
        "auto": (1200, 80.4672),
        "heavy_truck": (40, 80.4672),
    }


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (with_receivers, "name;y;z\nA;1,200;2\n", "Row 2: '1,200' can be read two ways"),
        (with_receivers, "name,x,y,z\nA,1.23E+06,5,1\n", "Row 2: .* has been rounded"),
        (with_receivers, "name,y,z\nA,5,\n", "Row 2: z: this is missing"),
        (with_receivers, "name,y,z\nA,5,1\nA,6,1\n", "listed twice"),
        (with_receivers, "name,y,z\nA,5,1,5\n", "more cells"),
        (with_receivers, "1,2,3\n", "heading row"),
        (with_traffic, "lane,auto\nEB,5\n", "no speed"),
        (with_traffic, "lane,auto,speed\nNB,5,80\n", "no lane 'NB'"),
    ],
)
def test_bad_tables(read, text, message):
    with pytest.raises(InputError, match=message):
        read(SITE, text_tables(text))


@pilot_test
async def test_pasting_into_the_list(job):
    sites.save_site(job, SITE)
    async with launched(job, "site") as user:
        await user.keys("<right>", "<right>")
        await user.paste("name\ty\tz\towner\r[b]\t-5\t2\tx\r")
        user.sees("[b] 0 -5 2", "Columns not used: owner")


def test_the_front_row_is_read_as_yes_or_no():
    text = "name,y,z,Front row\nA,1,1.5,Yes\nB,2,1.5,0\nC,3,1.5,\n"
    added = with_receivers(SITE, text_tables(text))[0].receivers[-3:]
    assert [one.front_row for one in added] == [True, False, False]
    with pytest.raises(InputError, match="Row 2: 'maybe' is neither"):
        with_receivers(SITE, text_tables(text.replace("Yes", "maybe")))


def test_a_computed_zero_is_zero():
    text = "name,x,y,z\nA,-1.42109E-14,5,1.5\n"
    assert with_receivers(SITE, text_tables(text))[0].receivers[-1].x == 0
