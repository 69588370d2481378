use super::*;

fn on_the_globe() -> [(&'static str, Value); 1] {
    [("/depot", json!({"lat": 8.7, "lon": -75.8}))]
}

#[test]
fn spanish_headings_give_the_same_day_as_english() {
    let english = "id,name,address,phone,notes,lat,lon,service_minutes,earliest,latest,earliest_2,latest_2,priority,vehicles,ready,skip_cost,plátano\n\
        C1,Uno,Calle 1,300 555 0101,Timbre,8.71,-75.81,15,06:30,12:00,14:00,17:30,5,T1,06:00,20,3\n";
    let spanish = [
        "Código;Nombre;Dirección;Teléfono;Observaciones;Latitud;Longitud;Tiempo de servicio;Hora inicio;Hora fin;Hora inicio 2;Hora fin 2;Prioridad;Vehículos;Listo;Costo de omitir;PLATANO\n\
         C1;Uno;Calle 1;300 555 0101;Timbre;8,71;-75,81;15;6:30 a. m.;12:00 m.;2:00 p. m.;17h30;5;T1;6:00 h;$ 20;3\n",
        "Cód. cliente;Razón social;Domicilio;Celular;Notas;Coordenadas;Descargue (h);Horario mañana;Horario tarde;Prioridad;Camiones;Listo;Costo de omitir;Cantidad de pla\u{301}tano\n\
         C1;Uno;Calle 1;300 555 0101;Timbre;8,71 -75,81;0,25;de 6:30 a 12:00;14:00–17:30;5;T1;6:00;20;3\n",
    ];
    for sheet in spanish {
        assert_eq!(
            quietly(read_with(&on_the_globe(), "", sheet)).json(),
            read_with(&on_the_globe(), "", english).json(),
            "{sheet}"
        );
    }
}

#[test]
fn a_unit_in_a_heading_is_kept_or_applied() {
    let ran = quietly(read("id,x (m),y (km),Service [s],Milk (L),kg plátano\na,1500,2,90,3,4\n"));
    let day = ran.json();
    assert!(holds(
        &day["customers"][0],
        &json!({"x": 1.5, "y": 2, "service_minutes": 1.5, "demand": {"milk": 3, "plátano": 4}})
    ));
    assert!(holds(&day["products"], &json!([{"unit": "L"}, {"unit": "kg"}])));
    let crates = [("/products/0/unit", json!("crates"))];
    read_with(&crates, "", "id,x,y,milk (L)\na,1,2,3\n").exits(0).says(&["ordered in \"L\"", "nothing is converted"]);
    quietly(read_with(&crates, "", "id,x,y,milk (crate)\na,1,2,3\n"));
    read("id,x,y,milk (L),milk (kg)\na,1,2,3,4\n").refuses(&["mean the same"]);
    let beside = read("id,x,y,milk (price),milk,milk (yesterday)\na,1,2,9,3,7\n").says(&["(price)", "(yesterday)"]);
    assert_eq!(each(&beside, "demand"), json!([{"milk": 3.0}]));
}

#[test]
fn the_fleet_file_names_any_column() {
    let columns = json!({"Nº": "id", "Opens up": "earliest", "Whole": "milk", "Skimmed": "milk", "Taken at": "text", "Price": "ignore"});
    let sheet = "Nº,x,y,opens up,Whole,Skimmed,Taken at,Price\na,1,2,08:30,0.1,0.2,17:45,99\n";
    let customer = json!({"id": "a", "x": 1.0, "y": 2.0, "service_minutes": 0.0, "demand": {"milk": 0.3}, "earliest": "08:30", "details": {"Taken at": "17:45"}});
    assert_eq!(quietly(read_with(&[("/columns", columns)], "", sheet)).json()["customers"], json!([customer]));
    read_with(&[("/columns", json!({"Whole": "mlik"}))], "", sheet)
        .refuses(&["\"Whole\"", "\"milk\" if you meant that"]);
}

#[test]
fn unknown_quantities_and_times_never_pass_as_notes() {
    let notes = "id,x,y,milk,Phone,Contact,Postcode,Móvil 2,empty\na,1,2,3,5550101,Ana,23001,3005550102,\n";
    assert_eq!(
        each(&quietly(read(notes)), "details"),
        json!([{"Contact": "Ana", "Postcode": "23001", "Móvil 2": "3005550102"}])
    );
    read("id,x,y,milk,cream\na,1,2,3,10\nb,1,2,,2 kg\n")
        .exits(0)
        .says(&["(\"cream\") holds quantities, 12 in 2 rows, which are NOT PLANNED"]);
    read("id,x,y,milk,\na,1,2,3,10\n").exits(0).says(&["column E holds quantities"]);
    for cell in ["2 cubetas", "2cs", "2x12"] {
        read(format!("id,x,y,milk,eggs\na,1,2,3,{cell}\nb,1,2,3,TBC\nc,1,2,3,n/a\n"))
            .exits(0)
            .says(&["(\"eggs\") holds quantities, 2 in 1 row"]);
    }
    for cell in ["Mon 6am-9am only", "antes de las 9"] {
        read(format!("id,x,y,milk,Goods In\na,1,2,3,{cell}\n")).exits(0).says(&["DOES NOT KEEP"]);
    }
    assert_eq!(
        each(&read("id,x,y,milk,Receiving Hours\na,1,2,3,Mon-Fri 08:30-09:00\n").says(&["is read as"]), "latest"),
        json!(["09:00"])
    );
    for cell in ["08:00", "8 am", "08:00-10:00"] {
        read(format!("id,x,y,milk,when\na,1,2,3,{cell}\n"))
            .refuses(&["(\"when\") holds clock times", "no window was found"]);
        read(format!("id,x,y,milk,when,latest\na,1,2,3,{cell},12:00\n"))
            .exits(0)
            .says(&["(\"when\")", "DOES NOT KEEP"]);
    }
    read("id,x,y,milk,horario\na,1,2,3,por la mañana\n").exits(0).says(&["(\"horario\") is ignored in planning"]);
    read("id,x,y,milk,status\na,1,2,3,Cancelled\n").exits(0).says(&["row 2", "planned all the same"]);
}

#[test]
fn a_synonym_gives_way_to_a_surer_heading_and_to_its_cells() {
    let sheet =
        "id,Código,name,Tienda,x,y,Desde,Location,earliest,milk\na,9,Ana,Sur,1,2,2019-03-01,Back yard,08:30,3\n";
    let customer = &read(sheet).json()["customers"][0];
    assert!(holds(customer, &json!({"id": "a", "name": "Ana", "earliest": "08:30"})), "{customer}");
    assert_eq!(
        customer["details"],
        json!({"Código": "9", "Tienda": "Sur", "Desde": "2019-03-01", "Location": "Back yard"})
    );
}

#[test]
fn a_header_may_take_two_rows() {
    let expected = read("id,x,y,earliest,latest,milk\na,1,2,08:30,09:00,3\n").json()["customers"].clone();
    for header in [
        "id,x,y,Window,,Products\n,,,earliest,latest,milk",
        "id,x,y,Ventana,,milk\n,,,desde,hasta,",
        "id,x,y,earliest,latest,milk\n,,,,,(L)",
    ] {
        assert_eq!(quietly(read(format!("{header}\na,1,2,08:30,09:00,3\n"))).json()["customers"], expected, "{header}");
    }
}

#[test]
fn cells_in_their_other_forms() {
    let sheet = "id;X;Y;position;service;earliest;latest;milk;plátano\n\
        a;1;2;8°45'0\"N 75°45'0\"W;0:15;2026-03-02 08:30;2026-03-02T09:00:00; - ;2\n\
        b;1;2;8.75, -75.75;5 min;-;10h;1;-\n;;;#N/A;0;;;0;0\n";
    let ran = read_with(&on_the_globe(), "", sheet).says(&["taken from \"position\", so \"X\", \"Y\" is ignored"]);
    let [a, b] = [
        json!({"service_minutes": 15, "earliest": "08:30", "latest": "09:00"}),
        json!({"service_minutes": 5, "latest": "10:00"}),
    ];
    assert!(holds(&ran.json(), &json!({"date": "2026-03-02", "customers": [a, b]})), "{}", ran.stdout);
    assert_eq!(
        [each(&ran, "lat"), each(&ran, "demand")],
        [json!([8.75, 8.75]), json!([{"plátano": 2.0}, {"milk": 1.0}])]
    );
    read("id,x,y,latest,milk\na,1,2,2026-03-02 08:30,1\nb,1,2,2026-03-03 08:30,1\n")
        .refuses(&["row 3", "one day at a time"]);
    read("id,x,y,fecha,milk\na,1,2,2/3/2026,1\nb,1,2,3/3/2026,1\n")
        .exits(0)
        .says(&["several dates (2/3/2026, 3/3/2026)"]);
    read("id,x,y,service,milk\na,1,2,15:00,1\n").refuses(&["15:00 hours"]);
    read("id,x,y,window,milk\na,1,2,9-5,1\n").exits(0).says(&["read as 09:00-17:00"]);
}

#[test]
fn a_point_that_may_mark_thousands_is_never_guessed_quietly() {
    let milk = |sheet: &str, words: &[&str]| {
        let ran = read_with(&on_the_globe(), "", sheet).says(words);
        assert_eq!(ran.stderr.is_empty(), words.is_empty(), "{sheet}{}", ran.stderr);
        number(&each(&ran, "demand")[0]["milk"])
    };
    assert_eq!(
        milk("id;lat;lon;milk\na;8.71;-75.81;1.200\nb;8.72;-75.81;800\n", &["marks thousands, write 1200"]),
        1.2
    );
    assert_eq!(milk("id,lat,lon,milk\na,8.71,-75.81,2.500\n", &["marks thousands, write 2500"]), 2.5);
    assert_eq!(milk("id;lat;lon;milk\na;8,71;-75,81;1.200\n", &["is read as 1200"]), 1200.0);
    assert_eq!(milk("id,lat,lon,milk\na,8.71,-75.81,1.125\n", &[]), 1.125);
    assert_eq!(milk("id;lat;lon;milk\na;8.71;-75.81;1.200\nb;8.72;-75.81;0.5\n", &[]), 1.2);
}

#[test]
fn a_flood_of_one_warning_hides_no_other() {
    let rows: String =
        (0..100).map(|number| format!("c{number},{},2,9-5,1\n", if number == 99 { 900 } else { 1 })).collect();
    read(format!("id,x,y,window,milk\n{rows}")).exits(0).says(&["more of the same kind", "\"c99\" is 899 km away"]);
}

#[test]
fn a_window_under_another_key_of_json_is_refused() {
    let with_key = |key: &str, value: Value| {
        Desk::new()
            .put_json("day.json", &with(small_day(), &[(&format!("/customers/0/{key}"), value)]))
            .run("convert day.json")
    };
    let windows = [
        ("time_window", json!(["08:00", "09:00"])),
        ("time_windows", json!([[28800, 32400]])),
        ("slot9", json!("08:00-09:00")),
        ("deadline", json!("09:00")),
    ];
    windows.into_iter().for_each(|(key, value)| with_key(key, value).refuses(&[key, "\"earliest\" and \"latest\""]));
    with_key("ordered_at", json!("17:45")).exits(0).says(&["DOES NOT KEEP its clock times"]);
    with_key("address", json!({"street": "High"})).exits(0).says(&["address", "it is ignored"]);
}
