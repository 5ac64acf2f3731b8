import { rememberedStore, Store } from '../ui/store';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
/** Null follows the system. */
const chosen = rememberedStore('theme');

export const isDark = new Store(false);

function apply(): void {
  document.documentElement.style.colorScheme = chosen.value ?? '';
  isDark.set(chosen.value === null ? systemIsDark.matches : chosen.value === 'dark');
}

chosen.follow(apply);
systemIsDark.addEventListener('change', apply);

export function toggleTheme(): void {
  const wantsDark = !isDark.value;
  chosen.set(wantsDark === systemIsDark.matches ? null : wantsDark ? 'dark' : 'light');
}

/** A canvas cannot read the style sheet's variables itself. */
export function resolveColour(colour: string): string {
  const probe = document.body.appendChild(document.createElement('span'));
  probe.style.color = colour;
  const resolved = getComputedStyle(probe).color;
  probe.remove();
  return resolved;
}
