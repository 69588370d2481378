use super::*;

const BOARD: &str = "board --no-open --store board.sqlite";

#[test]
fn a_store_of_version_1_opens_whole() {
    let desk = Desk::new();
    std::fs::copy(fixture("formats/board-v1.sqlite"), desk.path("board.sqlite")).unwrap();
    let board = Board::start(&desk, "");
    let start = board.get("start");
    assert_eq!((list(&start["days"]).len(), &start["supplies"][0]["name"]), (2, &json!("day.json")));
    let total = &board.get("report")["totals"][0];
    assert_eq!((&total["planned"]["drops"], &total["actual"]["drops"]), (&json!(3), &json!(3)));
    assert_eq!(board.get("days/2")["playing"]["now"], 490.0);
    assert!(
        board.ask("GET", "api/days/1/certificate?vehicle=T1&customer=hotel", "").body.contains("Temperature record")
    );

    let reopened = board.change(1, json!({"do": "undo"}));
    assert_eq!(reopened["undo"], "Breakdown: T1");
    assert_eq!(reopened["plan"]["trucks"][0]["sighting"]["served"], json!(["hotel"]));
    assert_eq!(reopened["outstanding"]["unprinted"].as_array().map(Vec::len), Some(1));
    assert!(list(&reopened["calls"][0]["calls"]).iter().any(|call| call["id"] == "T2" && call["is_made"] == true));
}

#[test]
fn a_change_to_a_day_that_has_moved_on_is_refused() {
    let desk = Desk::new();
    let board = Board::start(&desk, "@monteria.json");
    let move_to = |truck| json!({"revision": 0, "do": "move", "stops": ["bakery"], "vehicle": truck}).to_string();
    assert_eq!(["T1", "T2"].map(|truck| board.ask("POST", "api/days/1/change", move_to(truck)).status), [200, 409]);
    assert_eq!(board.get("days/1")["undo"], "Move bakery to T1");
}

#[test]
fn a_store_that_is_in_use_or_newer_or_none_is_left_alone() {
    let desk = Desk::new();
    let board = Board::start(&desk, "");
    desk.run(BOARD).refuses(&["another board has it open"]);
    desk.run(&format!("board --no-open --store other.sqlite --port {}", &board.host[10..]))
        .refuses(&["give another --port"]);
    drop(board);

    let mut newer = std::fs::read(desk.path("board.sqlite")).unwrap();
    // SQLite's header has the user's version in its bytes 60 to 63.
    newer[63] = 99;
    for (bytes, words) in
        [(newer, "version 99, which a later release wrote"), (b"id,name\n".repeat(200), "not a board's store")]
    {
        desk.put("board.sqlite", &bytes).run(BOARD).refuses(&[words]);
        assert_eq!(std::fs::read(desk.path("board.sqlite")).unwrap(), bytes);
    }
}
