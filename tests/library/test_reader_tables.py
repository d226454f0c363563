"""Which rows are the data, and which columns hold what. All files are our own."""

import pytest
from numpy.testing import assert_allclose

from ssfbm import InputError, read_measurement

LOADS = [10, 11.5, 13, 14.5, 16, 17.5]


def rows(layout, start=0, stop=6):
    return "".join(layout.format(t=10 * row, f=LOADS[row], x=row / 100) + "\n" for row in range(start, stop))


def german(text):
    return text.replace(".", ",")


# Each holds LOADS, 10 s apart.
BLOCKS = {
    "peaks below, in other columns": "Time,Force,Travel\ns,N,mm\n" + rows("{t},{f},{x}") + "\nPeaks\nForce,Travel\nN,mm\n17.5,0.05\n10,0\n",
    "results below, as wide as the data": german("Zeit [s];Kraft [N];Weg [mm]\n" + rows("{t};{f};{x}") + "Ergebnisse\nFmax;sB;E\n17.5;3.1;9000\n"),
    "a summary below, under the same header": "Time (s),Load (N)\n" + rows("{t},{f}") + "\nPeak values\nTime (s),Load (N)\n50,17.5\n0,10\n",
    "a summary with a title alone": "t [s]\tForce [N]\n" + rows("{t}\t{f}") + "Statistiques\n900\t17.5\n",
    "a narrower summary with no words at all": "t [s],Force [N],Travel [mm]\n" + rows("{t},{f},{x}") + "\n170.5,0.05\n",
    "a summary in an unknown tongue": "t [s];Force [N];Travel [mm]\n" + rows("{t};{f};{x}") + "\nWyniki\nSiła;Droga;Praca\n17.5;0.05;3\n10;0;0\n",
    "labelled summary rows": "No,Time [s],Load [N]\n" + rows("{t},{t},{f}") + "Max,50,17.5\nMin,0,10\nSpan,50,7.5\n",
    "labelled summary rows below labelled data": "Rig,Time [s],Load [N]\n" + rows("A,{t},{f}") + "Max,50,17.5\nMean,25,13.75\n",
    "a summary that is longer than the data": "Time [s],Load [N]\n" + rows("{t},{f}") + "\nCycle,Peak load [N],Valley load [N]\n" + "".join(f"{n},17,10\n" for n in range(20)),
    "results above": "Specimen,Max load [N],Time at break [s]\n1,17.5,50\n\nTime [s],Load [N]\n" + rows("{t},{f}"),
    "a title row with a stamp above each block": "".join(f"Data Header:,,,Time:,{n}.5,Sec,3/14/2024 9:1{n}:05 AM\nAxial Force,Running Time\nN,Sec\n" + rows("{f},{t}", n, n + 2) + "\n" for n in (0, 2, 4)),
    "titles without a header of their own": german("Zeit [s];Kraft [N]\n" + "".join(f"Zyklus;{n + 1}\n" + rows("{t};{f}", n, n + 3) for n in (0, 3))),
    "titles as wide as the data": "".join(f"Block,{n},14.03.2024 09:0{n}\nTime [s],Load [N],Stroke [mm]\n" + rows("{t},{f},{x}", n, n + 3) for n in (0, 3)),
    "remarks among the data": "Time [s],Load [N]\n" + rows("{t},{f}", 0, 3) + "Door opened,operator\n-----\n" + rows("{t},{f}", 3),
    "a long preamble of settings": "".join(f"Setting {n};{n};{2 * n}\n" for n in range(1500)) + "Time [s];Load [N]\n" + rows("{t};{f}"),
    "a long preamble with another separator": "".join(f"gain_{n} = {n} 0.5\n" for n in range(200)) + "[Data]\nTime [s],Load [N]\n" + rows("{t},{f}"),
    "a long calibration table": "Raw\tCorrected\n" + "".join(f"{n}\t{n}.5\n" for n in range(400)) + "\nTime [s]\tLoad [N]\n" + rows("{t}\t{f}"),
    "a preamble of dated events": "".join(f"Calibrated,2024-01-{n + 1:02},{n}\n" for n in range(25)) + "\nTime [s],Load [N]\n" + rows("{t},{f}"),
    "LabVIEW, one channel and decimal commas": german("LabVIEW Measurement\t\nX_Columns\tNo\n***End_of_Header***\t\n\t\nChannels\t1\t\nY_Unit_Label\tN\t\nX0\t0.0E+0\t\nDelta_X\t10.000000\t\n***End_of_Header***\t\t\nX_Value\tUntitled\tComment\n" + rows("\t{f}")),
    "LabVIEW with commas": "LabVIEW Measurement,\nDate,2024/03/18\nTime,09:00:00.5\n***End_of_Header***,\nSamples,6,6,\nDelta_X,1.0E+1,1.0E+1,\n***End_of_Header***,,,\nX_Value,Travel,Force,Comment\n" + rows(",{x},{f}"),
    "a stated interval": german("Messintervall: 10 s\nKraft [N];Weg [mm]\n" + rows("{f};{x}")),
    "a stated interval as a clock": "Logging interval,00:00:10\n\nNo.,Load [N]\n" + rows("{t},{f}"),
    "a stated rate, and one column": "Sample rate [Hz]: 0.1\nLoad [N]\n" + rows("{f}"),
    "a day's number that changes": "Date [d]\tRun time [s]\tForce [N]\n" + rows("45210\t{t}\t{f}", 0, 4) + rows("45211\t{t}\t{f}", 4),
    "a day's number and a time named by its unit": "Datum,Sekunden,Kraft\n" + rows("45210,{t},{f}"),
    "the date of the start in every row": "Started,Elapsed [s],Force\n" + rows("2024-03-14 09:00,{t},{f}"),
    "the length of each step beside the time": "Time step [s],Total time [s],Force\n" + rows("10,{t},{f}"),
    "a commanded stress and a measured force": "Time [s],Stress command [MPa],Force [N]\n" + rows("{t},5,{f}"),
    "settings that begin with a column's name": "Load rate 5 N/s\nTime: load applied at noon\nTime zone,UTC\n\nTime [s],Load [N]\n" + rows("{t},{f}"),
    "each line saved as one quoted cell": '"Time [s];""Load [N]"""\n' + rows('"{t};{f}"'),
    "peaks under names that say nothing": "Time [s],Force [N]\n" + rows("{t},{f}") + "Fmax,Fmin\n17.5,10\n",
    "a narrower last row that goes on": "t [s],Force [N],Travel [mm]\n" + rows("{t},{f},{x}", 0, 5) + "\n50,17.5\n",
    "a time whose aside names the load": "Time [s] (since load),Force\n" + rows("{t},{f}"),
    "LabVIEW with its own times": "X_Value\tForce\tComment\n" + rows("{t}\t{f}"),
    "units that change from cell to cell": "Time,Load\n0 s,10 N\n10 s,11.5 N\n20 s,13 N\n0.5 min,14.5 N\n40 s,16 N\n50 s,17.5 N\n",
}  # fmt: skip


@pytest.mark.parametrize("layout", BLOCKS)
def test_only_the_data_are_read(layout):
    measurement = read_measurement(BLOCKS[layout].encode())
    assert measurement.load.tolist() == LOADS
    assert (measurement.time_unit, measurement.time.tolist()) == ("s", [0, 10, 20, 30, 40, 50])


def test_a_summary_below_a_long_table():
    body = "".join(f"{row},{row % 7},0.5\n" for row in range(3000))
    measurement = read_measurement(
        f"Time [s],Load [N],Travel [%]\n{body}\nPeaks\nLoad,Travel,Work\n6,0.5,1\n".encode()
    )
    assert (len(measurement.time), measurement.reading.dropped) == (3000, {"no data": [3003, 3004, 3005]})


def test_a_second_table_is_warned_of_and_read_by_naming_its_column():
    data = ("Time [s],Load [N]\n" + rows("{t},{f}") + "\nTime [h],RH [%]\n0,40\n1,50\n2,60\n").encode()
    assert "several tables" in read_measurement(data).reading.warnings[0]
    assert read_measurement(data, humidity_column="rh").humidity.tolist() == [40, 50, 60]


def test_a_block_in_another_unit_is_not_joined():
    measurement = read_measurement(
        ("Time,Load\ns,N\n" + rows("{t},{f}") + "Time,Load\ns,kN\n60,1\n70,2\n80,3").encode()
    )
    assert measurement.load.tolist() == LOADS
    assert "several tables" in measurement.reading.warnings[0]


def test_a_frequency_or_a_count_is_no_time_step():
    with pytest.raises(InputError, match="no time column"):
        read_measurement(("Frequency,1 Hz\nInterval:,1\nLoad [N],Travel [mm]\n" + rows("{f},{x}")).encode())


HUMIDITIES, RAIN = [88, 91, 76.5, 64, 69], [0, 0, 12, 3, 0]


def log(header, layout="{t},{other},{rh}", other=RAIN):
    body = (layout.format(t=f"2024-03-14 0{n}:00", other=other[n], rh=rh) for n, rh in enumerate(HUMIDITIES))
    return "\n".join([header, *body]).encode()


SET, FULL = [90, 90, 70, 70, 70], [100, 99, 99, 98, 98]
RIVALS = {
    "rain by a legend with colons": log("# RH : Uursom van de neerslag (in 0.1 mm)\n# U  : Relatieve vochtigheid (in procenten) op 1.50 m\n# date,RH,U"),
    "steady rain by a legend": log("RH - daily precipitation\nUG - daily mean relative humidity\ndate,RH,UG", other=[30, 45, 22, 61, 38]),
    "a legend in cells": log("Code;Meaning\nP1;Niederschlag in mm\nP2;Relative Feuchte in %\n\nZeit;P1;P2", "{t};{other};{rh}"),
    "a legend of bare words": log("RH hourly rainfall\nU relative humidity\ndate,RH,U", other=[30, 45, 22, 61, 38]),
    "a legend below": log("date,A,B") + b"\n\nA = rain (mm)\nB = relative humidity (%)",
    "a legend set off by spaces": log("V1     Dew point at 2 meters (C)\nV2     Relative humidity at 2 meters (%)\ndate,V1,V2"),
    "rain by its unit": log("date,RH [mm],Humidity"),
    "a set value in brackets": log("Time,RH [%] (set),RH [%] (actual)", other=SET),
    "a battery in brackets": log("Time,RH logger (battery) [%],RH logger (humidity) [%]", other=FULL),
    "rain by a second header row": log("date,RH,U\nday,precipitation,relative humidity", other=[30, 45, 22, 61, 38]),
    "a battery": log("date,Humidity sensor battery (%),Humidity (%)", other=FULL),
    "a battery in German": log("Zeit,Hygrometer Akku [%],Luftfeuchte", other=FULL),
    "a battery among labelled rows": log("time,entity,state,unit", "{t},hygro_battery,{other},%\n{t},hygro_humidity,{rh},%", FULL),
    "a set value with the better name": log("Time,Rel. humidity setpoint [%RH],Humidity", other=SET),
    "a set value with points": log("Time,HUM.SV,HUM.PV", other=SET),
    "a set value in French": log("Date,Consigne humidité,Humidité mesurée", other=SET),
    "a set value in the second row": log("Time,Humidity,Humidity\n,Set,Actual", other=SET),
    "a set value below a merged cell": log("Time,Temp,,Humidity,\n,SV,PV,SV,PV", "{t},20,21,{other},{rh}", SET),
    **{code: log(f"date,prcp,{code}") for code in ("rhum", "RELH", "RH2M", "hurs", "RHAvg", "r_h", "RF_10", "ure200h0", "HourlyRelativeHumidity", "relativehumidity_2m", "Luftfuktighet", "Umidade relativa (%)", "湿度(%)")},
}  # fmt: skip


@pytest.mark.parametrize("layout", RIVALS)
def test_the_humidity_beats_its_rivals(layout):
    measurement = read_measurement(RIVALS[layout])
    assert (measurement.humidity.tolist(), measurement.reading.warnings) == (HUMIDITIES, [])


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (log("date,RH,Humidity"), "Humidity was taken as the humidity, but so could be RH"),
        (log("date,P,U"), "U was taken as the humidity, by its short name"),
        (log("date,RH,U", other=[3, 8, 12, 5, 0]), "U was taken as the humidity, but so could be RH"),
        (log("fecha,P,HR"), "HR was taken as the humidity, by its short name"),
        (
            log("date,Humidity out,RH in", other=SET),
            "RH in was taken as the humidity, but so could be Humidity out",
        ),
    ],
)
def test_a_close_call_is_warned_of(data, warning):
    measurement = read_measurement(data)
    assert measurement.humidity.tolist() == HUMIDITIES
    assert warning in measurement.reading.warnings[0]


def test_a_dry_chamber_is_plausible_and_a_dead_channel_is_not():
    measurement = read_measurement(b"t [h],RH,Humidity outside,Load 1,Load 2\n0,10,50,0,5\n1,11,51,0,6")
    assert (measurement.humidity.tolist(), measurement.load.tolist()) == ([10, 11], [5, 6])


def test_a_voltage_named_u_is_no_humidity():
    measurement = read_measurement(b"t [s],U [V],U,Load\n0,50,0.1,1\n1,60,0.2,2")
    assert (measurement.humidity, measurement.moisture_content) == (None, None)


@pytest.mark.parametrize(
    ("name", "size"),
    [("Moisture content (%)", 1), ("MC", 1), ("M.C. (%)", 1), ("Feuchte u", 1), ("Holzfeuchte [M-%]", 1), ("u [%]", 1), ("Humidité du bois", 1),
     ("Feuchtegehalt [kg/kg]", 0.01), ("wood_moisture", 0.01), ("Water content [-]", 0.01), ("%MC", 1)],
)  # fmt: skip
def test_moisture_content_is_a_quantity_of_its_own(name, size):
    measurement = read_measurement(f"t [h];{name}\n0;{8.5 * size}\n1;{18 * size}".encode())
    assert_allclose(measurement.moisture_content, [8.5, 18])
    assert measurement.humidity is None


def test_other_moistures():
    both = read_measurement(
        b"t [h],Soil moisture [%],EMC [%],MC wet basis [%],RH\n0,30,9,20,50\n1,31,9,10,60"
    )
    assert_allclose([both.moisture_content, both.humidity], [[25, 100 / 9], [50, 60]])
    assert "computed from the air" in read_measurement(b"t [h],EMC [%]\n0,9\n1,12").reading.warnings[0]
    assert read_measurement(b"time,moisture,strain\n0,0,1\n1,1,2").moisture_content is None  # the model's φ


@pytest.mark.parametrize(
    "name",
    [
        "Extension (mm)",
        "Weg [mm]",
        "Standardweg",
        "Extension",
        "ΔL / µm",
        "Déplacement (mm)",
        "LVDT 1 [in]",
        "Elongation [mm]",
    ],
)
def test_a_gauge_length_makes_a_strain_of_a_length(name):
    data = f"Time [s];Load [N];{name}\n0;1;0\n1;2;0.5".encode()
    assert read_measurement(data, gauge_length=25).strain.tolist() == [0, 0.02]
    assert read_measurement(data).strain is None
    assert "give the gauge length" in read_measurement(data).reading.warnings[0]


def test_a_gauge_length_goes_to_the_extensometer():
    data = b"t [s],Strain [%],Crosshead [mm],Extensometer [mm]\n0,0,0,0\n1,9,2,1"
    assert read_measurement(data, gauge_length=50).strain.tolist() == [0, 0.02]


def test_specimens_side_by_side_have_their_own_times():
    data = b"Time [h],Strain A [%],Time [h],Strain B [%]\n0,0,0,0\n1,1,5,2\n2,1,10,3"
    assert "but so could be Strain B" in read_measurement(data).reading.warnings[0]
    assert read_measurement(data, strain_column="Strain B").time.tolist() == [0, 5, 10]


@pytest.mark.parametrize("name", ["ch2", "CH 2", "ch2 (%)", "ch2 [%]", "No.2", "3"])
def test_a_column_is_found_however_it_is_spelt(name):
    data = log("Date,No.1,No.2\nDate,ch1,ch2\n,°C,%")
    assert read_measurement(data, humidity_column=name).humidity.tolist() == HUMIDITIES


DATED, ELAPSED = log("Date,Rain,RH"), b"t [s];Strain [%];Weg [mm]\n0;0,5;0\n1;0,75;1"


@pytest.mark.parametrize(
    ("data", "choices", "name"),
    [
        (DATED, {"gauge_length": 25}, "gauge_length"),
        (DATED, {"time_unit": "h"}, "time_unit"),
        (DATED, {"date_order": "dmy"}, "date_order"),
        (DATED, {"strain_unit": "%"}, "strain_unit"),
        (DATED, {"sheet": "one"}, "sheet"),
        (DATED, {"series": "1"}, "series"),
        (DATED, {"humidity_column": "0"}, "humidity_column"),
        (ELAPSED, {"date_order": "dmy"}, "date_order"),
        (ELAPSED, {"decimal": "point"}, "decimal"),
        (ELAPSED, {"gauge_length": 25, "strain_column": "strain"}, "gauge_length"),
        (ELAPSED, {"gauge_length": 25, "strain_unit": "%"}, "gauge_length"),
        (ELAPSED, {"gauge_length": 25, "strain_column": "none"}, "gauge_length"),
        (ELAPSED, {"strain_column": "Weg"}, "gauge_length"),
        (b"Time,RH\n0:00:00,50\n1:00:00,60", {"time_unit": "d"}, "time_unit"),
    ],
)
def test_a_choice_that_cannot_take_effect_is_refused(data, choices, name):
    with pytest.raises(InputError) as refusal:
        read_measurement(data, **choices)
    assert list(refusal.value.problems) == [(name,)]


@pytest.mark.parametrize(
    "data", [*(text.encode() for text in BLOCKS.values()), *RIVALS.values()], ids=[*BLOCKS, *RIVALS]
)
def test_the_reported_choices_give_the_same_reading(data):
    guessed = read_measurement(data)
    chosen = read_measurement(data, **guessed.reading.choices)
    assert chosen.reading.choices == guessed.reading.choices
    assert chosen.time.tolist() == guessed.time.tolist()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (log("Date,Rain,RH\n2000-01-01 00:00,0,50"), "clock that was not yet set"),
        (b"t [h],RH\n" + b"".join(b"%d,50\n" % hour for hour in [*range(9), *range(900, 909)]), "two tests"),
        (log("Date,RH,Wind"), "may hold rain"),
        (
            b"t [h],RH\n" + b"".join(b"%d,%d\n" % (hour, 33 + hour % 2 * 50) for hour in range(10)),
            "take turns",
        ),
        (log("Date,Wind,Moisture [%]"), "choose it as the humidity"),
    ],
)
def test_what_makes_no_sense_is_warned_of_with_its_likely_cause(data, cause):
    assert cause in read_measurement(data).reading.warnings[-1]


def test_times_that_grow_by_decades_make_sense():
    data = "t [s],Load\n" + "".join(f"{time},5\n" for time in (0, 1, 10, 100, 1000, 10_000, 100_000))
    assert read_measurement(data.encode()).reading.warnings == []


@pytest.mark.parametrize(
    "climate", ["Klima;20 °C / 65 % r.F.", "Climate;20 C, 65% RH", "Stored at 65 % rel. humidity"]
)
def test_a_climate_that_is_stated_above_the_table_is_shown_and_not_used(climate):
    measurement = read_measurement(
        f"{climate}\nStrain rate;5 % rolling\n\nTime [h];Strain [%]\n0;0\n1;0.1".encode()
    )
    assert measurement.humidity is None
    assert (
        f"Stated above the table, and not used: {climate.replace(';', ' = ').removesuffix('.')}."
        in measurement.reading.notes
    )
