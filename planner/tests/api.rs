//! What the library promises beyond the command's behaviour, which `tests/cli/` covers.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use freshroute_planner::*;

const MONTERIA: &str = "../fixtures/monteria.json";
const FLEET: &str = r#"{
    "products": [{"id": "milk"}],
    "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}}],
    "vehicles": [{"id": "T1", "type": "van", "capacity": 10, "colour": "red"}],
    "service_minutes": 5, "depot": {"x": 0, "y": 0}, "travel": {"speed_kmh": 60}
}"#;

fn sheet(text: &str) -> Result<Day, Error> {
    Reader::new().fleet(Input::bytes("fleet", FLEET)).read(Input::bytes("orders", text))
}

#[test]
fn errors_carry_their_place() {
    let place = |error: Error| {
        let Location { file, line, column, .. } = error.location().clone();
        (error.kind(), file.unwrap(), line, column)
    };
    let input = |file: &str, line, column| (ErrorKind::Input, file.into(), line, column);
    assert_eq!(place(sheet("id,x,y,milk\na,1,1,2\nb,1,one,2\n").unwrap_err()), input("orders", Some(3), Some(3)));
    assert_eq!(place(Day::read(Input::bytes("d", "{\n  \"name\" 1}")).unwrap_err()), input("d", Some(2), Some(10)));
    assert_eq!(place(Day::read("nowhere.json").unwrap_err()), input("nowhere.json", None, None));
    let day = Day::read(MONTERIA).unwrap();
    let plan = Input::bytes("p", "Route #1: 1\nRoute #2: 999\n");
    assert_eq!(place(day.check(plan).unwrap_err()), input("p", Some(2), None));
}

#[test]
fn errors_say_what_is_to_be_mended() {
    let day = Day::read(MONTERIA).unwrap();
    let kind = |solver: Solver| solver.solve(&day).unwrap_err().kind();
    assert_eq!(kind(Solver::new().threads(0)), ErrorKind::Usage);
    assert_eq!(kind(Solver::new().iterations(1).time(Duration::ZERO)), ErrorKind::Usage);
    assert_eq!(kind(Solver::new().time(Duration::MAX)), ErrorKind::Usage);
    assert_eq!(kind(Solver::new().parameter("cycle", f32::NAN)), ErrorKind::Usage);
    assert_eq!(kind(Solver::new().device(Device::command("true"))), ErrorKind::Device);
    assert_eq!(day.save("nowhere/day.json").unwrap_err().kind(), ErrorKind::Output);
    assert_eq!(day.save("day.gpx").unwrap_err().kind(), ErrorKind::Usage);
    let stopped = Solver::new().monitor(Arc::new(std::sync::atomic::AtomicBool::new(true)));
    assert_eq!(stopped.simulate(&day, &Simulation::new()).unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn warnings_travel_with_the_day_the_plan_and_the_error() {
    let day = sheet("id,x,y,milk\na,1,1,2\n").unwrap();
    assert_eq!(day.warnings().iter().map(Warning::file).collect::<Vec<_>>(), [Some("fleet")]);
    assert_eq!(Solver::new().solve(&day).unwrap().warnings(), day.warnings());
    assert_eq!(sheet("id,x,y,milk\na,1,1,-2\n").unwrap_err().warnings(), day.warnings());
}

#[test]
fn a_result_is_never_saved_over_its_day() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    std::fs::copy(MONTERIA, &path).unwrap();
    let plan = Solver::new().iterations(10).solve(&Day::read(&path).unwrap()).unwrap();
    assert!(plan.save(&path).unwrap_err().to_string().contains("is an input"));
    assert_eq!(std::fs::read(path).unwrap(), std::fs::read(MONTERIA).unwrap());
}

/// Stops halfway.
#[derive(Default)]
struct Impatient(Mutex<Vec<f64>>);

impl Monitor for Impatient {
    fn progress(&self, progress: &Progress) {
        self.0.lock().unwrap().push(progress.share());
    }

    fn should_stop(&self) -> bool {
        self.0.lock().unwrap().last().is_some_and(|&share| share >= 0.5)
    }
}

#[test]
fn stopping_one_search_leaves_another_alone() {
    let (day, monitor) = (Day::read(MONTERIA).unwrap(), Arc::new(Impatient::default()));
    let solver = Solver::new().iterations(2000);
    let [stopped, whole] = std::thread::scope(|scope| {
        let solvers = [solver.clone().monitor(monitor.clone()), solver.clone()];
        solvers
            .map(|solver| {
                scope.spawn({
                    let day = &day;
                    move || solver.solve(day).unwrap()
                })
            })
            .map(|run| run.join().unwrap())
    });
    assert!(stopped.was_interrupted() && stopped.unassigned().count() == 0 && !whole.was_interrupted());
    let shares = monitor.0.lock().unwrap();
    assert!(shares.is_sorted() && (0.5..0.6).contains(shares.last().unwrap()));
    assert!(whole.trips().eq(solver.solve(&day).unwrap().trips()));
}

#[test]
fn a_known_customer_keeps_the_keys_that_are_not_given_and_a_matrix_takes_no_new_position() {
    let changed = |day: &Day, text: &str| day.with_customer(Input::bytes("call", text));
    let day = sheet("id,x,y,milk,latest,phone\na,1,1,2,09:00,123\n").unwrap();
    let day = changed(&day, r#"{"id": "a", "x": 5, "phone": null, "windows": [{"latest": "08:00"}]}"#).unwrap();
    assert_eq!(
        day.render(Format::Json).unwrap(),
        sheet("id,x,y,milk,latest\na,5,1,2,08:00\n").unwrap().render(Format::Json).unwrap()
    );
    assert_eq!(day.warnings().len(), 1);
    assert!(changed(&day, r#"{"id": "b", "demand": {"milk": 1}}"#).unwrap_err().to_string().contains("has no place"));

    let reader = Reader::new().fleet(Input::bytes("fleet", FLEET)).matrix(Input::bytes("minutes", "0,2\n2,0\n"));
    let day = reader.read(Input::bytes("orders", "id,x,y,milk\na,1,1,2\n")).unwrap();
    assert!(changed(&day, r#"{"id": "a", "priority": 2}"#).is_ok());
    assert!(changed(&day, r#"{"id": "a", "x": 2}"#).unwrap_err().to_string().contains("come from a matrix"));
}
