//! Timing, and the rows of the table.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const ROUNDS: usize = 3;
/// A shared machine has slow spells of several seconds, which a race must outlast.
const SHORTEST_RACE: Duration = Duration::from_secs(8);

/// The seconds that a job takes, dropping its result apart.
pub fn time<T>(job: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = black_box(job());
    let seconds = start.elapsed().as_secs_f64();
    drop(result);
    seconds
}

/// The best time of each of two jobs, which take turns so that both meet the same conditions.
pub fn race<A, B>(rounds: usize, mut ours: impl FnMut() -> A, mut peer: impl FnMut() -> B) -> (f64, f64) {
    race_of_times(rounds, || time(&mut ours), || time(&mut peer))
}

/// The same for jobs that time themselves.
pub fn race_of_times(rounds: usize, mut ours: impl FnMut() -> f64, mut peer: impl FnMut() -> f64) -> (f64, f64) {
    let start = Instant::now();
    (0..)
        .take_while(|&round| round < rounds || start.elapsed() < SHORTEST_RACE)
        .fold((f64::MAX, f64::MAX), |best, _| (best.0.min(ours()), best.1.min(peer())))
}

/// Which way round the ratio is told.
pub enum Ratio {
    AsFast,
    AsMuch,
}

pub fn row(job: &str, peer: &str, (ours, theirs): (f64, f64), ratio: Ratio) {
    row_in("ms", job, peer, (ours * 1e3, theirs * 1e3), ratio);
}

pub fn row_in(unit: &str, job: &str, peer: &str, (ours, theirs): (f64, f64), ratio: Ratio) {
    let ratio = match ratio {
        Ratio::AsFast => format!("{:.2}× as fast", theirs / ours),
        Ratio::AsMuch => format!("{:.2}× as much", ours / theirs),
    };
    println!("| {job} | {peer} | {ours:.1} {unit} | {theirs:.1} {unit} | {ratio} |");
}

/// The peak resident memory of a command in MB, by GNU time.
pub fn peak(command: &Command) -> f64 {
    let mut timed = Command::new("time");
    timed.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()).stdout(Stdio::null());
    let run = timed.output().expect("GNU time is installed");
    assert!(run.status.success());
    String::from_utf8_lossy(&run.stderr).lines().last().unwrap().parse::<f64>().unwrap() / 1024.0
}
