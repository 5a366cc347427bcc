// A small copy tool: copy-tool FROM TO [RATE]. It shows each tenth of the way, and Ctrl-C cancels it.
import { distinctUntilChanged, filter, fromEvent, map, take } from "rxjs";
import { copy, UrlError } from "urlop";

const [from = "", to = "", limitRate] = process.argv.slice(2);
const copying = copy(from, to, { limitRate });

// Unsubscribing would not do: a copy writes, so only stop() or its signal ends it.
const interrupts = fromEvent(process, "SIGINT")
  .pipe(take(1))
  .subscribe(() => copying.stop());

copying
  .pipe(
    filter((event) => event.type === "progress"),
    map(({ bytesDone, bytesTotal }) => (bytesTotal ? Math.floor((10 * bytesDone) / bytesTotal) * 10 : 0)),
    distinctUntilChanged(),
  )
  .subscribe((percent) => console.log(`${percent}%`));

try {
  const { files, bytes } = await copying;
  console.log(`Copied ${files} file(s), ${bytes} bytes.`);
} catch (error) {
  if (!(error instanceof UrlError)) throw error;
  console.log(error.code === "Stopped" ? "Cancelled. Run it again to go on." : error.message);
  process.exitCode = 1;
} finally {
  interrupts.unsubscribe();
}
