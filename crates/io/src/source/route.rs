//! One request on its way to a server: straight there, through a tunnel, or handed to a proxy.

use super::proxy;
use super::whole_urls::WholeUrls;
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use roundel_core::error::Result;
use std::sync::Arc;
use std::time::Duration;
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{Connector, DefaultConnector};
use ureq::{Agent, Proxy, ProxyProtocol};

pub type Response = ureq::http::Response<ureq::Body>;

/// The way to one server, with the connections that are open to it.
pub struct Route {
    /// The scheme, the host and any port.
    pub server: String,
    agent: Agent,
    /// What stands before the path in a request's address.
    prefix: String,
    headers: Vec<(&'static str, String)>,
}

pub fn server_of(uri: &Uri) -> String {
    format!("{}://{}", uri.scheme_str().unwrap_or(""), host_and_port(uri)).to_ascii_lowercase()
}

fn host_and_port(uri: &Uri) -> &str {
    uri.authority().and_then(|authority| authority.as_str().rsplit('@').next()).unwrap_or("")
}

/// The name and password in an address, as a header gives them.
pub fn login_of(uri: &Uri) -> Option<String> {
    let (login, _) = uri.authority()?.as_str().rsplit_once('@')?;
    let colon = (!login.contains(':')).then_some(b':');
    Some(format!("Basic {}", BASE64_STANDARD.encode(Vec::from_iter(percent_decode_str(login).chain(colon)))))
}

impl Route {
    pub fn to(uri: &Uri, patience: Duration) -> Result<Self> {
        let (server, host) = (server_of(uri), uri.host().unwrap_or(""));
        let is_https = server.starts_with("https:");
        let mut headers = vec![("host", host_and_port(uri).to_owned())];
        let (agent, prefix) = match proxy::for_request(is_https, host)? {
            Some(proxy) if !is_https && matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => {
                headers.extend(login_of(proxy.uri()).map(|login| ("proxy-authorization", login)));
                let connector = DefaultConnector::new().chain(WholeUrls);
                let agent = Agent::with_parts(config(None, patience), connector, DefaultResolver::default());
                (agent, format!("{}/{server}", server_of(proxy.uri())))
            }
            // Such a name means this machine, though not every system knows that.
            None if !is_https && host.ends_with(".localhost") => {
                (config(None, patience).new_agent(), format!("http://localhost:{}", uri.port_u16().unwrap_or(80)))
            }
            proxy => (config(proxy, patience).new_agent(), server.clone()),
        };
        Ok(Self { server, agent, prefix, headers })
    }

    /// It follows no redirect.
    pub fn get(&self, uri: &Uri, headers: &[(&'static str, String)]) -> Result<Response, ureq::Error> {
        let query = uri.query().map_or(String::new(), |query| format!("?{query}"));
        let request = self.agent.get(format!("{}{}{query}", self.prefix, uri.path()));
        self.headers.iter().chain(headers).fold(request, |request, (name, text)| request.header(*name, text)).call()
    }
}

fn config(proxy: Option<Proxy>, patience: Duration) -> ureq::config::Config {
    #[allow(deprecated, reason = "it lacks post-quantum key exchange, but the other provider takes minutes to build")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(RootCerts::PlatformVerifier);
    Agent::config_builder()
        .user_agent(concat!("roundel/", env!("CARGO_PKG_VERSION"), " (proportional symbol maps)"))
        .accept_encoding("gzip, zstd")
        .proxy(proxy)
        .tls_config(tls.build())
        .max_redirects(0)
        .http_status_as_error(false)
        .timeout_resolve(Some(patience))
        .timeout_connect(Some(patience))
        .timeout_recv_response(Some(patience))
        .timeout_per_read(Some(patience))
        .build()
}
