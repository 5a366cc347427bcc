/** The text that follows the options in `--help`, for the program and for each command. */
export const EXAMPLES: Record<string, string> = {
  urlop: `
Examples:
  urlop ls -l ftp://example.org/pub/
  urlop cp ftp://example.org/pub/big.iso .
  urlop cp -r photos ftpes://me@example.org/backup/
  urlop sync --delete site ftpes://me@example.org/www

A URL is a local path, or has a scheme that "urlop protocols" lists. A password
comes from the URL, ~/.netrc, URLOP_PASSWORD or a prompt.

Exit codes: 0 done, 1 failed, 2 usage, 3 not found, 4 login, permission or
trust, 5 network, 130 interrupted.`,
  ls: `
Examples:
  urlop ls -l ftp://example.org/pub/
  urlop ls -R --json photos
  urlop ls 'ftp://example.org/logs/*.gz'`,
  stat: `
Example:
  urlop stat --json ftp://example.org/pub/big.iso`,
  cat: `
Example:
  urlop cat ftp://example.org/pub/README | head`,
  cp: `
Examples:
  urlop cp ftp://example.org/pub/big.iso .
  urlop cp -r photos ftp://me@example.org/backup/     makes backup/photos
  urlop cp -r photos/. ftp://me@example.org/backup/   copies what is in photos
  urlop cp 'ftp://example.org/logs/*.gz' logs/
  tar c src | urlop cp - ftp://me@example.org/src.tar
  urlop cp --files-from list.txt ftp://example.org/pub/ mirror/

Run an interrupted copy again, and it goes on from where it was.`,
  mv: `
Example:
  urlop mv outbox/*.csv ftp://me@example.org/inbox/`,
  sync: `
Examples:
  urlop sync --delete --dry-run site ftpes://me@example.org/www
  urlop sync --exclude '*.tmp' --exclude cache/ ftp://example.org/pub mirror`,
  check: `
Example:
  urlop check --checksum photos ftp://me@example.org/backup/photos`,
  mkdir: `
Example:
  urlop mkdir -p ftp://me@example.org/backup/2026/12`,
  rm: `
Example:
  urlop rm -r ftp://me@example.org/backup/old`,
  quote: `
Example:
  urlop quote ftp://me@example.org/www SYST 'SITE CHMOD 644 index.html'`,
  worker: `
Example:
  urlop worker --queue redis://queue.example.org --root /data --limit-rate 50M`,
  jobs: `
Examples:
  urlop jobs --queue redis://queue.example.org
  urlop jobs --queue redis://queue.example.org follow 3f9c2a61d07e`,
  completion: `
Examples:
  source <(urlop completion bash)    in ~/.bashrc
  source <(urlop completion zsh)     in ~/.zshrc, after compinit`,
  batch: `
Example of a file:
  # One command a line. Quotes group words, and nothing is expanded.
  mkdir -p ftp://me@example.org/reports
  cp "year end.pdf" ftp://me@example.org/reports/`,
};
