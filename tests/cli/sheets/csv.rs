use super::*;

const CLEAN: &str = "id,name,x,y,service_minutes,earliest,latest,milk\n007,Café,10.5,0,5,07:00,13:00,1.5\nb,\"Hotel, Río\",20,-3,,,,1200\n";

fn expected() -> Value {
    json!([
        {"id": "007", "name": "Café", "x": 10.5, "y": 0.0, "service_minutes": 5.0, "demand": {"milk": 1.5}, "earliest": "07:00", "latest": "13:00"},
        {"id": "b", "name": "Hotel, Río", "x": 20.0, "y": -3.0, "service_minutes": 0.0, "demand": {"milk": 1200.0}},
    ])
}

#[test]
fn every_way_of_saving_a_sheet_gives_the_same_customers() {
    let german = "sep=;\r\nOrders for Tuesday;;\r\n\r\nCustomer ID;Customer Name;X;Y;Service (min);Window Start;LATEST;Milk\r\n\
        007;Café;10,5;0;5;7:00;1:00 PM;1,5\r\n;;;;;;;\r\n b ;Hotel, Río;20;−3;;;;1.200\r\n";
    let tabs = "milk\tid\tname\tx\ty\tservice minutes\tearliest\tlatest\r1.5\t=\"007\"\tCafé\t10.5\t0\t5\t07:00:00\t13:00\r1,200\tb\tHotel, Río\t20\t-3\t\t\t\r";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{tabs}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let latin = CLEAN.chars().map(|c| c as u8).collect();
    let files: [Vec<u8>; 7] = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        latin,
        german.into(),
        tabs.into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
    ];
    for (number, file) in files.into_iter().enumerate() {
        assert_eq!(read(file).json()["customers"], expected(), "file {number}");
    }
}

#[test]
fn a_workbook_gives_the_same_customers() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Notes").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 1, "Tuesday").unwrap().write_row(2, 1, CLEAN.lines().next().unwrap().split(',')).unwrap();
    sheet
        .write_row(3, 1, ["007", "Café"])
        .unwrap()
        .write_row(3, 3, [10.5, 0.0, 5.0])
        .unwrap()
        .write(3, 8, 1.5)
        .unwrap();
    sheet
        .write_with_format(3, 6, ExcelDateTime::from_hms(7, 0, 0).unwrap(), &Format::new().set_num_format("hh:mm"))
        .unwrap();
    sheet
        .write(3, 7, "1:00 PM")
        .unwrap()
        .write_row(5, 1, ["b", "Hotel, Río"])
        .unwrap()
        .write_row(5, 3, [20, -3])
        .unwrap()
        .write(5, 8, 1200)
        .unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(read(&bytes).json()["customers"], expected());
    read(&bytes[..bytes.len() / 2]).refuses(&["not a readable .xlsx"]);
}

#[test]
fn several_faults_come_at_once_with_row_and_column() {
    let sheet = "id,x,y,latest,milk\r\n\r\na,1,2,9.30,lots\r\na,1,2,,-1\r\n,1,2,,1\r\nc,1,,,1\r\nd,1,5,2,,1\r\n";
    read(sheet).refuses(&[
        "orders",
        "row 3, column D (\"latest\")",
        "row 3, column E (\"milk\"): \"lots\" is not a number",
        "row 4, column E (\"milk\"): -1 is negative",
        "repeated from row 3",
        "row 5, column A (\"id\"): the id is empty",
        "row 6: give either both x and y",
        "row 7, column F: this cell is beyond the last heading",
    ]);
}

#[test]
fn what_cannot_be_read_for_certain_is_refused() {
    let sheets = [
        ("id,x,y,milk\na,1,2,\"1,200\"\n", "may be 1.2 or 1200"),
        ("id,name,x,y,milk\na,\"open,1,2,3\nb,c,1,2,3\n", "quotation mark is not closed"),
        ("id,lat,latitude,lon,milk\na,1,1,2,3\n", "mean the same"),
        ("id,x,y,lastest,milk\na,1,2,9:00,3\n", "did you mean \"latest\""),
        ("id,x,y,cheese\na,1,2,3\n", "no column is a product"),
        ("id,lat,lng,milk\na,95,2,3\n", "lat 95 is outside"),
        ("id,x,y,milk\na,1,2,3\nTotal,1,2,3\n", "row of totals"),
        ("a,1,2,3\n", "no header row"),
        (&format!("id,x,y,milk\n{}", "a,1,2,3\n".repeat(9000)), "limit of 5000"),
    ];
    sheets.into_iter().for_each(|(sheet, words)| read(sheet).refuses(&[words]));
    read([CLEAN.as_bytes(), b"\xff,,1,1,,,,1"].concat()).refuses(&["mostly UTF-8, but line 4"]);
    Desk::new().put("orders.csv", CLEAN).run("solve orders.csv").refuses(&["--fleet"]);
}

#[test]
fn a_stop_far_away_gets_a_warning() {
    read("id,x,y,Phone,milk\na,1,2,555,3\nb,2,1,,3\nc,900,1,,3\n").exits(0).says(&["\"c\" is 898 km away"]);
}

#[test]
fn init_writes_files_that_solve_and_overwrites_nothing() {
    let desk = Desk::new();
    let ran = desk.run("init start").exits(0);
    let solved = desk.run(ran.stdout.rsplit_once("  freshroute ").unwrap().1).exits(0).prints(&["6 stops"]);
    assert_eq!(solved.stderr, "");
    desk.put("fleet.json", "mine").run("init").refuses(&["fleet.json exists"]);
    assert!(desk.text("fleet.json") == "mine" && !desk.path("customers.csv").exists());
}
