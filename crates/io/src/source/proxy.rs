//! Which proxy a request goes through, by the variables that curl reads.

use roundel_core::error::{Error, Result};
use std::net::IpAddr;
use ureq::Proxy;

/// `None` if the request goes straight to its server, as any to this machine does.
pub fn for_request(is_https: bool, host: &str) -> Result<Option<Proxy>> {
    let host = host.trim_matches(['[', ']']);
    let is_local = host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback());
    if is_local || variable(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| is_listed(host, &list)) {
        return Ok(None);
    }
    // A web server would set HTTP_PROXY from a header of any request.
    let own: &[&str] = if is_https { &["https_proxy", "HTTPS_PROXY"] } else { &["http_proxy"] };
    let Some((name, address)) = variable(own).or_else(|| variable(&["all_proxy", "ALL_PROXY"])) else {
        return Ok(None);
    };
    let fix = "give one such as http://host:3128 or socks5h://host:1080, or unset it";
    Proxy::new(address.trim())
        .map(Some)
        .map_err(|_| Error::data(format!("{name} is not the address of a proxy; {fix}")))
}

/// The first that is set and not blank.
fn variable(names: &[&'static str]) -> Option<(&'static str, String)> {
    names.iter().find_map(|name| Some((*name, std::env::var(name).ok().filter(|text| !text.is_empty())?)))
}

/// A name stands for its subdomains too, and an address may have the length of a prefix.
fn is_listed(host: &str, list: &str) -> bool {
    let host = host.trim_end_matches('.').to_ascii_lowercase();
    let matches = |entry: &str| match host.parse() {
        Ok(address) => is_in_network(address, entry).unwrap_or(false),
        Err(_) => {
            let rest = host.strip_suffix(&entry.trim_matches('.').to_ascii_lowercase());
            rest.is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        }
    };
    list.trim() == "*" || list.split([',', ' ', '\t']).any(matches)
}

fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (first, length) = network.split_once('/').map_or((network, None), |(first, length)| (first, Some(length)));
    let (differing, width) = match (address, first.parse().ok()?) {
        (IpAddr::V4(a), IpAddr::V4(b)) => (u128::from(a.to_bits() ^ b.to_bits()), u32::BITS),
        (IpAddr::V6(a), IpAddr::V6(b)) => (a.to_bits() ^ b.to_bits(), u128::BITS),
        _ => return None,
    };
    let length = length.map_or(Some(width), |length| length.parse().ok())?;
    Some(differing.unbounded_shr(width.checked_sub(length)?) == 0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_address_is_listed_by_itself_or_by_its_network() {
        let list = "10.1.0.0/16, 192.0.2.7,2001:db8::/32";
        ["10.1.200.3", "192.0.2.7", "2001:db8::5"]
            .iter()
            .for_each(|host| assert!(super::is_listed(host, list), "{host}"));
        ["10.2.0.0", "192.0.2.70", "2001:db9::5", "a.test"]
            .iter()
            .for_each(|host| assert!(!super::is_listed(host, list), "{host}"));
    }
}
