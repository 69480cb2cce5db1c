// Small settings that outlast a reload. A browser may refuse storage, and the page must work all the same.

export function recall(store, key) {
  try {
    return globalThis[store].getItem(`lotwise.${key}`);
  } catch {
    return null;
  }
}

export function remember(store, key, value) {
  try {
    globalThis[store].setItem(`lotwise.${key}`, value);
  } catch {
    // It holds for this visit only.
  }
}
