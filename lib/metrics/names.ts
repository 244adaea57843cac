import { show, ValueError } from '../base/errors';

/** A class or a function, of which bytes hold only the name. */
export interface Named {
  readonly kind: 'classes' | 'functions';
  readonly value: { readonly name: string };
  isSameAs(other: never): boolean;
}

export function checkNamesDiffer(all: Iterable<Named>): void {
  const known = new Map<string, Named['value']>();
  for (const { kind, value, isSameAs } of all) {
    const other = known.get(`${kind} ${value.name}`) ?? value;
    if (other !== value && !isSameAs(other as never)) {
      throw new ValueError(
        'ERR_OPTION',
        `Two different ${kind} have the name ${show(value.name)}, so the bytes could not be opened rightly. Give each a name of its own.`,
      );
    }
    known.set(`${kind} ${value.name}`, value);
  }
}
