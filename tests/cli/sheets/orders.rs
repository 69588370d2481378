//! Order lines, and a standing list of customers.

use super::*;

const LIST: &str =
    "id,name,x,y,earliest,latest,notes\n007,Cafe,10,0,08:00,12:00,Ring\nb,Hotel,20,0,,,\nc,School,30,0,,,\n";

fn joined(orders: &str, options: &str) -> Ran {
    let desk = Desk::new();
    desk.put_json("fleet.json", &fleet()).put("list.csv", LIST).put("orders.csv", orders);
    desk.put("all.csv", "0,10,20,30\n11,0,12,22\n21,13,0,14\n31,23,15,0\n");
    desk.run(&format!("convert orders.csv --customers list.csv --fleet fleet.json {options}"))
}

#[test]
fn order_lines_are_summed_by_customer() {
    let sheet = "Pedido,Cliente,x,y,Hasta,Producto,Cantidad,Unidad,Notas\n\
        1,a,1,2,09:00,milk,0.1,L,Ring\n2,b,3,4,,PLATANO,5,kg,\n3,a,1,2,,Milk,0.2,litros,Back door\n3,a,,,09:00,plátano,1,kilos,Ring\n";
    let ran = quietly(read(sheet));
    assert_eq!(each(&ran, "demand"), json!([{"milk": 0.3, "plátano": 1.0}, {"plátano": 5.0}]));
    assert!(holds(
        &ran.json()["customers"][0],
        &json!({"latest": "09:00", "notes": "Ring; Back door", "details": {"Pedido": "1; 3"}})
    ));
    let continued = read("id,x,y,product,quantity\na,1,2,milk,1\n,,,plátano,2\n")
        .says(&["went to the customer of the row above: 3"]);
    assert_eq!(each(&continued, "demand"), json!([{"milk": 1.0, "plátano": 2.0}]));
}

#[test]
fn an_order_line_that_cannot_be_planned_is_refused() {
    let faults = [
        ("a,1,2,,cream,1,", "\"cream\" is no product"),
        ("a,1,2,,milk (skimmed),1,", "is no product"),
        ("a,1,2,,,1,", "a quantity and no product"),
        ("a,1,2,,milk,-1,", "negative"),
        ("a,9,9,,milk,1,", "another place"),
        ("a,1,2,10:00,milk,1,", "another window"),
        ("b,1,2,,milk,1,crates", "counted in \"crates\" here"),
    ];
    let sheet = |line: &str| format!("id,x,y,latest,product,quantity,unit\na,1,2,09:00,milk,1,L\n{line}\n");
    faults.into_iter().for_each(|(line, words)| read(sheet(line)).refuses(&["row 3", words]));
    let named = read_with(
        &[("/columns", json!({"Fee": "ignore", "SKU-12": "milk"}))],
        "",
        sheet("a,,,,fee,1,\na,,,,sku-12,4,"),
    );
    assert_eq!(each(&quietly(named), "demand"), json!([{"milk": 5.0}]));
}

#[test]
fn orders_are_joined_to_the_list_and_hold_over_it() {
    let ran = quietly(joined("id,milk,latest,notes\nc,3,,\n007,1,10:00,Closed at noon\n", ""));
    let cafe = json!({"id": "007", "name": "Cafe", "x": 10, "demand": {"milk": 1}, "earliest": "08:00", "latest": "10:00", "notes": "Closed at noon; Ring"});
    assert!(holds(&ran.json()["customers"], &json!([cafe, {"id": "c", "x": 30}])), "{}", ran.stdout);
    assert_eq!(each(&quietly(joined("name,product,quantity\nHotel,milk,1\nHotel,milk,2\n", "")), "id"), json!(["b"]));
    assert_eq!(
        each(&joined("id,milk\n7,1\nB,1\n", "").says(&["\"7\" is taken to be the listed customer \"007\""]), "id"),
        json!(["007", "b"])
    );
    assert_eq!(
        each(&joined("id,x,y,milk\nnew,5,5,1\nb,,,1\n", "").says(&["not in the list"]), "id"),
        json!(["b", "new"])
    );
    joined("id,milk\nb,1\nd,1\n", "").exits(0).says(&["row 3: \"d\" is not in the list", "LEFT UNASSIGNED: \"d\""]);
    joined("id,milk\nb,1\nB,1\n", "").refuses(&["row 3", "\"b\" again"]);
}

#[test]
fn the_list_may_be_another_sheet() {
    let bytes = workbook(&[("Maestro", "Código|x|y\na|1|2\nb|3|4"), ("Hoy", "Código|milk\nb|5")], |_| {});
    assert!(holds(&quietly(read(bytes)).json()["customers"], &json!([{"id": "b", "x": 3, "demand": {"milk": 5}}])));
}

#[test]
fn those_who_order_nothing_are_passed_over_on_request() {
    let sheet = "id,x,y,milk\na,1,2,0\nb,3,4,5\nc,5,6,\n";
    assert_eq!(
        each(&read(sheet).says(&["\"a\" (row 2), \"c\" (row 4) order nothing", "--skip-empty-orders"]), "id"),
        json!(["a", "b", "c"])
    );
    assert_eq!(each(&quietly(read_with(&[], "--skip-empty-orders", sheet)), "id"), json!(["b"]));
    assert_eq!(each(&quietly(read_with(&[("/skip_empty_orders", json!(true))], "", sheet)), "id"), json!(["b"]));
    read_with(&[], "--skip-empty-orders", "id,x,y,milk\na,1,2,0\n").refuses(&["nobody orders anything"]);
}

#[test]
fn a_matrix_for_the_whole_list_serves_every_day() {
    let ran = quietly(joined("id,milk\nc,1\n007,1\n", "--matrix all.csv"));
    assert_eq!(ran.json()["travel"]["matrix"], json!([[0, 10, 30], [11, 0, 22], [31, 23, 0]]));
}

#[test]
fn an_order_systems_export_is_read_without_a_fuss() {
    let export = "ID,Line No,Customer,Stock Code,Description,Qty Ordered,Unit Price,Line Total,Ship Date\n\
        1,1,b,S-9,milk,4,1.2,4.8,2 Mar 2026\n2,2,b,S-3,Plátano,1,2,2,2 Mar 2026\n";
    let day = quietly(joined(export, "")).json();
    assert!(
        holds(&day, &json!({"date": "2 Mar 2026", "customers": [{"id": "b", "demand": {"milk": 4, "plátano": 1}}]})),
        "{day}"
    );
    assert_eq!(joined("id,milk,date\nb,1,46083\n", "").json()["date"], "2026-03-02");
}

#[test]
fn lines_that_should_not_be_one_delivery_are_named() {
    let lines = |heading: &str, first: &str, second: &str| {
        joined(&format!("id,product,qty,{heading}\nb,milk,4,{first}\nb,milk,4,{second}\n"), "")
    };
    lines("Due Date", "03/04/2026", "10/04/2026").exits(0).says(&["several dates"]);
    lines("Anulado", "no", "sí").exits(0).says(&["row 3", "planned all the same"]);
    lines("Type", "Invoice", "Credit Note").exits(0).says(&["row 3", "planned all the same"]);
    lines("Ship To", "1 North St", "9 South St").refuses(&["row 3", "another address"]);
    lines("Ud. medida", "caja", "palet").refuses(&["row 3", "use one unit"]);
    read("id,x,y,product,quantity\ncafé,1,2,milk,1\nCAFE,1,2,milk,1\n")
        .exits(0)
        .says(&["\"CAFE\" looks like \"café\""]);
    read("id,name,x,y,product,quantity\n1,Uno,1,2,milk,1\n2,Uno,1,2,milk,1\n")
        .exits(0)
        .says(&["may serve them apart: \"1\" and \"2\""]);
    joined("id,milk,latest\n007,1,06:45\n", "").exits(0).says(&["outside its listed window"]);
    read_with(&[], "--skip-empty-orders", "id,x,y,milk,notes\na,1,2,1,\nb,1,2,,10 crates milk\n")
        .exits(0)
        .says(&["\"b\" is passed over"]);
}
