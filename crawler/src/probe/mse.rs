//! Message Stream Encryption, as the side that connects. It hides the protocol, not the content,
//! and serves here only to reach clients that insist on it.

use super::connection::{Connection, Failure};
use crate::InfoHash;
use num_bigint::BigUint;
use peertide_trace::probe_log::Outcome;
use rand::RngExt;
use rc4::{KeyInit, Rc4, StreamCipher};
use sha1::{Digest, Sha1};

const PRIME: &[u8] =
    b"FFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74020BBEA63B139B22514A08798E3404DD\
    EF9519B3CD3A431B302B0A6DF25F14374FE1356D6D51C245E485B576625E7EC6F44C42E9A63A36210000000000090563";
const KEY_BYTES: usize = 96;
const LONGEST_PADDING: usize = 512;
const VERIFICATION: [u8; 8] = [0; 8];
const PLAINTEXT: u8 = 1;
const RC4: u8 = 2;

/// The secret that a key exchange gave both ends.
pub(super) struct Secret(Vec<u8>);

impl Secret {
    /// libtorrent 2.0.8 hangs up when the secret starts with a zero byte, as one in 256 does.
    pub fn trips_libtorrent(&self) -> bool {
        self.0[0] == 0
    }
}

pub(super) async fn exchange_keys(connection: &mut Connection) -> Result<Secret, Failure> {
    let private = BigUint::from_bytes_be(&rand::random::<[u8; 20]>());
    let padding = rand::rng().random_iter().take(rand::random_range(0..=LONGEST_PADDING));
    let opening: Vec<u8> = power(&[2], &private).into_iter().chain(padding).collect();
    connection.send(&opening).await?;
    Ok(Secret(power(&connection.take(KEY_BYTES).await?, &private)))
}

/// Sends `payload` encrypted, and leaves the connection ready to read the answer.
pub(super) async fn negotiate(
    connection: &mut Connection,
    Secret(secret): Secret,
    hash: InfoHash,
    payload: &[u8],
) -> Result<(), Failure> {
    let [mut outgoing, mut incoming] =
        [b"keyA", b"keyB"].map(|side| cipher(&sha1(&[side, &secret, &hash.0])));
    let torrent = sha1(&[b"req2", &hash.0]).into_iter().zip(sha1(&[b"req3", &secret])).map(|(a, b)| a ^ b);
    let length = (payload.len() as u16).to_be_bytes();
    let mut offer = [&VERIFICATION[..], &[0, 0, 0, PLAINTEXT | RC4], &[0, 0], &length, payload].concat();
    outgoing.apply_keystream(&mut offer);
    connection
        .send(&sha1(&[b"req1", &secret]).into_iter().chain(torrent).chain(offer).collect::<Vec<_>>())
        .await?;

    // The peer's padding ends where the encrypted verification constant begins.
    let mut marker = VERIFICATION;
    incoming.apply_keystream(&mut marker);
    let padding = loop {
        match connection.buffer.windows(marker.len()).position(|bytes| bytes == marker) {
            Some(position) => break position,
            None if connection.buffer.len() >= LONGEST_PADDING + marker.len() => {
                return Err(Outcome::NotBittorrent);
            }
            None => connection.fill().await?,
        }
    };
    connection.take(padding + marker.len()).await?;
    let mut choice = connection.take(6).await?;
    incoming.apply_keystream(&mut choice);
    incoming.apply_keystream(&mut connection.take(u16::from_be_bytes([choice[4], choice[5]]).into()).await?);
    match choice[3] {
        PLAINTEXT => {}
        RC4 => connection.decrypt_with(incoming),
        _ => return Err(Outcome::NotBittorrent),
    }
    Ok(())
}

fn power(base: &[u8], exponent: &BigUint) -> Vec<u8> {
    let prime = BigUint::parse_bytes(PRIME, 16).expect("the prime is hexadecimal");
    let value = BigUint::from_bytes_be(base).modpow(exponent, &prime).to_bytes_be();
    [vec![0; KEY_BYTES - value.len()], value].concat()
}

fn sha1(parts: &[&[u8]]) -> [u8; 20] {
    Sha1::digest(parts.concat()).into()
}

fn cipher(key: &[u8; 20]) -> Rc4 {
    let mut cipher = Rc4::new_from_slice(key).expect("RC4 takes keys of 20 bytes");
    // The specification discards the start of the key stream.
    cipher.apply_keystream(&mut [0; 1024]);
    cipher
}
