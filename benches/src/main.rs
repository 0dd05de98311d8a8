//! Measures tei-fs beside its peers, and checks that both sides of each row give the same data.

mod command;
mod compile;
mod document;
mod markup;
mod measure;
mod mirror;
mod scaling;
mod tokens;
mod unify;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [child, job, file] = &arguments[..]
        && child == "child"
    {
        return document::run_child(job, file.as_ref());
    }
    let parts: [(&str, fn()); 7] = [
        ("markup", markup::run),
        ("document", document::run),
        ("unify", unify::run),
        ("check", command::run),
        ("compile", compile::run),
        ("scaling", scaling::run),
        ("streams", document::run_streams),
    ];
    println!("| job | peer | ours | peer's | ratio | to reach | |\n|---|---|---|---|---|---|---|");
    parts
        .iter()
        .filter(|(name, _)| arguments.is_empty() || arguments.iter().any(|wanted| wanted == name))
        .for_each(|(_, run)| run());
}
