import { isArrowVector } from './arrow';
import { TYPE } from './arrow-types';

function firstScalar(list: readonly unknown[]): unknown {
  for (const item of list) {
    const leaf = Array.isArray(item) ? firstScalar(item) : item;
    if (leaf !== null && leaf !== undefined) return leaf;
  }
  return undefined;
}

/** Whether an argument that has been read held booleans. Its tensor holds them as 0 and 1. */
export function holdsBooleans(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'boolean';
  if (ArrayBuffer.isView(value)) return false;
  if (Array.isArray(value)) return typeof firstScalar(value) === 'boolean';
  if (isArrowVector(value)) {
    let type: { typeId: number; valueType?: { typeId: number } } = value.type;
    while (type.valueType) type = type.valueType;
    return type.typeId === TYPE.bool;
  }
  const { dtype, type, data } = value as Record<string, unknown>;
  return dtype === 'bool' || type === 'bool' || (Array.isArray(data) && holdsBooleans(data));
}
