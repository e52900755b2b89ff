"""kit.html: the whole kit in one page. page/ holds its TypeScript."""
