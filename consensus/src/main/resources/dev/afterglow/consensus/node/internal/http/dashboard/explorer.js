// The panel for whatever was searched for or clicked. The URL's fragment alone says what it shows, so Back and links work.
import { byId, call, note, reason, setChildren, setText } from './common.js';
import { viewOf } from './views.js';

/** What is shown or being fetched. A late answer for an earlier one is dropped. */
let current = { target: '', settled: true, busy: false };

/** @param {import('./common.js').Status} [status] */
async function load(status) {
  const mine = current;
  mine.busy = true;
  /** @type {import('./views.js').View} */
  let view;
  try {
    view = await viewOf(mine.target, status ?? await call('getStatus'));
  } catch (failure) {
    view = { title: 'Not available', parts: [note(reason(failure))] };
  }
  mine.busy = false;
  if (mine !== current) return;
  mine.settled = view.settled ?? false;
  setText('detail-title', view.title);
  setChildren('detail', ...view.parts);
}

async function route() {
  const target = location.hash.slice(1).toLowerCase().replace(/^0x/, '');
  const mine = current = { target, settled: !target, busy: false };
  const panel = byId('explorer');
  panel.hidden = !target;
  setText('detail-title', 'Searching…');
  setChildren('detail');
  if (!target) return;
  panel.scrollIntoView({ block: 'nearest' });
  await load();
  if (mine === current) panel.scrollIntoView({ block: panel.offsetHeight > innerHeight ? 'start' : 'nearest' });
}

/** Keeps what is open in step with the chain. @param {import('./common.js').Status} status */
export function refreshExplorer(status) {
  if (!current.settled && !current.busy) load(status);
}

export function startExplorer() {
  const query = /** @type {HTMLInputElement} */ (byId('query'));
  addEventListener('hashchange', route);
  byId('search').addEventListener('submit', (event) => {
    event.preventDefault();
    const before = location.hash;
    location.hash = query.value.replace(/[\s,]/g, '');
    if (location.hash === before) route();
    // On a phone this puts the keyboard away.
    query.value = '';
    query.blur();
  });
  route();
}
