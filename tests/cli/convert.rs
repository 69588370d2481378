use crate::support::*;

#[test]
fn a_converted_instance_gives_the_same_plan_as_its_source() {
    let desk = Desk::new();
    for source in ["@monteria.json", "@annex1.json", "@ring.vrp"] {
        let solve = |file: &str| desk.json(&format!("solve {file} --iterations 30"));
        for file in ["day.json", "day.postcard"] {
            desk.run(&format!("convert {source} -o {file}")).exits(0);
            let (direct, converted) = (solve(source), solve(file));
            assert_eq!(
                (&direct["routes"], &direct["loss"]),
                (&converted["routes"], &converted["loss"]),
                "{source} as {file}"
            );
        }
    }
}

#[test]
fn a_damaged_or_later_postcard_file_is_refused() {
    let desk = Desk::new();
    let bytes = desk.run("convert @annex4.json --format postcard").bytes;
    for at in [30, bytes.len() - 30] {
        desk.put("cut", &bytes[..at]).run("solve cut").refuses(&["cut", "again from its source"]);
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        desk.put("flipped", flipped).run("solve flipped").refuses(&["again from its source"]);
    }
    desk.put("later", [&bytes[..4], &[9], &bytes[5..]].concat()).run("solve later").refuses(&["version 9", "upgrade"]);
}

/// The files in `fixtures/formats/` were written by released versions, and are never made again.
#[test]
fn stored_files_of_version_1_still_open_whole() {
    let desk = Desk::new();
    let stored = fixture_json("formats/plan-v1.json");
    for instance in ["@formats/instance-v1.json", "@formats/instance-v1.postcard"] {
        let checked = desk.json(&format!("check {instance} @formats/plan-v1.json"));
        for (key, value) in stored.as_object().unwrap().iter().filter(|(key, _)| *key != "search") {
            assert!(holds(&checked[key], value), "{key} with {instance}: {}", checked[key]);
        }
    }
}
