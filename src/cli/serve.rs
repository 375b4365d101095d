//! `conjoin serve`.

use std::num::NonZeroUsize;
use std::time::Duration;

use conjoin::protocol::session::Edition;

use super::args::{LogFormat, ServeArgs, When};
use super::exit::{Exit, tell};
use super::grammars;
use super::view::Style;
use crate::server::{Address, Config, Listener, Scheme, Server, memory};

const DEFAULT_PORT: u16 = 7460;
const WORKERS_PER_CORE: usize = 2;
const SECRET_VARIABLE: &str = "CONJOIN_SECRET";

pub fn run(args: &ServeArgs) -> Result<(), Exit> {
    // Huge pages speed up one stream. With many, clearing them stalls tokens and wastes memory.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    let addresses = addresses(args);
    let secret = secret(args)?;
    if let Some((address, _)) = addresses.iter().find(|(address, _)| !address.is_local())
        && secret.is_none()
        && !args.no_secret
    {
        return Err(Exit::Usage(format!(
            "other machines could reach {address}; give --secret-file or {SECRET_VARIABLE}, \
             or --no-secret to let anyone in"
        )));
    }
    let style = args.common.output.style.unwrap_or(Style::Json);
    let subject = args.common.output.subject();
    let colour = args.common.output.color == When::Always;
    let memory_bytes = args.max_memory_bytes.unwrap_or_else(|| memory::available() / 4 * 3);
    let (mut service, origins) = grammars::service_within(&args.common, style, memory_bytes)?;
    service.secret = secret;
    service.limits.connections = Some(args.max_connections);
    service.limits.idle_seconds = Some(args.max_idle_seconds).filter(|&seconds| seconds > 0);

    start_logging(args);
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let config = Config {
        workers: args.workers.map_or(WORKERS_PER_CORE * cores, NonZeroUsize::get),
        memory_bytes,
        encoding: args.common.input.encoding,
        write_timeout: Duration::from_secs(args.write_timeout.into()),
        shutdown_timeout: Duration::from_secs(args.shutdown_timeout.into()),
        allowed_origins: args.allow_origin.clone(),
        allowed_hosts: args.allow_host.clone(),
        desk: args.desk.clone(),
        view: Box::new(move || style.view(colour, subject)),
    };
    let (names, workers) = (service.catalogue.names(), config.workers);
    let options = service.defaults.recipe(&service.limits);
    let load = move |name: &str| {
        let origin = origins.iter().find(|origin| origin.name == name).ok_or("it has no source")?;
        let weights = origin.weights()?;
        let edition =
            origin.read().and_then(|grammar| Edition::new(grammar, weights, options.clone()));
        edition.map_err(|error| {
            error.diagnostics().iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
        })
    };
    let server = Server::new(service, config, load)
        .map_err(|error| Exit::Io(format!("cannot start the daemon: {error}")))?;
    let listeners = listen(&addresses)?;
    tracing::info!(version = env!("CARGO_PKG_VERSION"), grammars = ?names, workers, "ready");
    server.run(listeners).then_some(()).ok_or(Exit::Reported)
}

fn addresses(args: &ServeArgs) -> Vec<(Address, Scheme)> {
    let lines = args.listen.iter().map(|address| (address.clone(), Scheme::Lines));
    let http = args.http.iter().map(|address| (address.clone(), Scheme::Http));
    let mut addresses: Vec<_> = lines.chain(http).collect();
    if addresses.is_empty() {
        addresses.push((Address::Tcp(([127, 0, 0, 1], DEFAULT_PORT).into()), Scheme::Lines));
    }
    addresses
}

/// Announces no address before all of them work.
fn listen(addresses: &[(Address, Scheme)]) -> Result<Vec<(Listener, Scheme)>, Exit> {
    let (mut listeners, mut announcement) = (Vec::new(), String::new());
    for (address, scheme) in addresses {
        let failed = |error| Exit::Io(format!("cannot listen on {address}: {error}"));
        let listener = Listener::bind(address).map_err(failed)?;
        let prefix = if *scheme == Scheme::Http { "http://" } else { "" };
        announcement += &format!("listening on {prefix}{}\n", listener.address().map_err(failed)?);
        listeners.push((listener, *scheme));
    }
    tell(&announcement);
    Ok(listeners)
}

/// The secret is no argument, since anyone on the machine can list those.
fn secret(args: &ServeArgs) -> Result<Option<String>, Exit> {
    let secret = match &args.secret_file {
        Some(path) => Some(std::fs::read_to_string(path).map_err(|error| {
            Exit::Io(format!("cannot read the secret from {}: {error}", path.display()))
        })?),
        None => std::env::var_os(SECRET_VARIABLE)
            .filter(|_| !args.no_secret)
            .map(|secret| secret.to_string_lossy().into_owned()),
    };
    match secret.as_deref().map(|secret| secret.trim_start_matches('\u{feff}').trim()) {
        Some("") => Err(Exit::Usage("the secret is empty".to_owned())),
        secret => Ok(secret.map(str::to_owned)),
    }
}

fn start_logging(args: &ServeArgs) {
    let logs = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(args.log_level)
        .with_target(false)
        .log_internal_errors(false);
    match args.log_format {
        LogFormat::Text => logs.init(),
        LogFormat::Json => logs.json().with_span_list(false).init(),
    }
    // The message of a panic may quote what a user said.
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(place = panic.location().map(tracing::field::display), "panicked");
        tracing::trace!(%panic);
    }));
}
