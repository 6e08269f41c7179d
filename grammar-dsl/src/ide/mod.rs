//! What an editor shows and does, in byte spans and plain data, with no protocol.
