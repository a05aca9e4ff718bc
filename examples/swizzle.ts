export class Vector2 {
  constructor(
    public x: number,
    public y: number,
  ) {}
}

export class Vector3 {
  constructor(
    public x: number,
    public y: number,
    public z: number,
  ) {}

  /* PRESHARP_TEMPLATE
  <% function picks(length: number): string[][] {
    return length === 0 ? [[]] : picks(length - 1).flatMap((start) => [..."xyz"].map((axis) => [...start, axis]));
  } %>
  <% for (const axes of [...picks(2), ...picks(3)]) { %>
  get <%= axes.join("") %>(): Vector<%= axes.length %> {
    return new Vector<%= axes.length %>(<%= axes.map((axis) => `this.${axis}`).join(", ") %>);
  }
  <%-- An axis that is named twice could be given two values. --%>
  <% if (new Set(axes).size === axes.length) { %>
  set <%= axes.join("") %>(value: Vector<%= axes.length %>) {
    [<%= axes.map((axis) => `this.${axis}`).join(", ") %>] = [<%= axes.map((_, at) => `value.${"xyz"[at]}`).join(", ") %>];
  }
  <% } %>
  <% } %>
  */
  // #region PreSharp Generated
  get xx(): Vector2 {
    return new Vector2(this.x, this.x);
  }
  get xy(): Vector2 {
    return new Vector2(this.x, this.y);
  }
  set xy(value: Vector2) {
    [this.x, this.y] = [value.x, value.y];
  }
  get xz(): Vector2 {
    return new Vector2(this.x, this.z);
  }
  set xz(value: Vector2) {
    [this.x, this.z] = [value.x, value.y];
  }
  get yx(): Vector2 {
    return new Vector2(this.y, this.x);
  }
  set yx(value: Vector2) {
    [this.y, this.x] = [value.x, value.y];
  }
  get yy(): Vector2 {
    return new Vector2(this.y, this.y);
  }
  get yz(): Vector2 {
    return new Vector2(this.y, this.z);
  }
  set yz(value: Vector2) {
    [this.y, this.z] = [value.x, value.y];
  }
  get zx(): Vector2 {
    return new Vector2(this.z, this.x);
  }
  set zx(value: Vector2) {
    [this.z, this.x] = [value.x, value.y];
  }
  get zy(): Vector2 {
    return new Vector2(this.z, this.y);
  }
  set zy(value: Vector2) {
    [this.z, this.y] = [value.x, value.y];
  }
  get zz(): Vector2 {
    return new Vector2(this.z, this.z);
  }
  get xxx(): Vector3 {
    return new Vector3(this.x, this.x, this.x);
  }
  get xxy(): Vector3 {
    return new Vector3(this.x, this.x, this.y);
  }
  get xxz(): Vector3 {
    return new Vector3(this.x, this.x, this.z);
  }
  get xyx(): Vector3 {
    return new Vector3(this.x, this.y, this.x);
  }
  get xyy(): Vector3 {
    return new Vector3(this.x, this.y, this.y);
  }
  get xyz(): Vector3 {
    return new Vector3(this.x, this.y, this.z);
  }
  set xyz(value: Vector3) {
    [this.x, this.y, this.z] = [value.x, value.y, value.z];
  }
  get xzx(): Vector3 {
    return new Vector3(this.x, this.z, this.x);
  }
  get xzy(): Vector3 {
    return new Vector3(this.x, this.z, this.y);
  }
  set xzy(value: Vector3) {
    [this.x, this.z, this.y] = [value.x, value.y, value.z];
  }
  get xzz(): Vector3 {
    return new Vector3(this.x, this.z, this.z);
  }
  get yxx(): Vector3 {
    return new Vector3(this.y, this.x, this.x);
  }
  get yxy(): Vector3 {
    return new Vector3(this.y, this.x, this.y);
  }
  get yxz(): Vector3 {
    return new Vector3(this.y, this.x, this.z);
  }
  set yxz(value: Vector3) {
    [this.y, this.x, this.z] = [value.x, value.y, value.z];
  }
  get yyx(): Vector3 {
    return new Vector3(this.y, this.y, this.x);
  }
  get yyy(): Vector3 {
    return new Vector3(this.y, this.y, this.y);
  }
  get yyz(): Vector3 {
    return new Vector3(this.y, this.y, this.z);
  }
  get yzx(): Vector3 {
    return new Vector3(this.y, this.z, this.x);
  }
  set yzx(value: Vector3) {
    [this.y, this.z, this.x] = [value.x, value.y, value.z];
  }
  get yzy(): Vector3 {
    return new Vector3(this.y, this.z, this.y);
  }
  get yzz(): Vector3 {
    return new Vector3(this.y, this.z, this.z);
  }
  get zxx(): Vector3 {
    return new Vector3(this.z, this.x, this.x);
  }
  get zxy(): Vector3 {
    return new Vector3(this.z, this.x, this.y);
  }
  set zxy(value: Vector3) {
    [this.z, this.x, this.y] = [value.x, value.y, value.z];
  }
  get zxz(): Vector3 {
    return new Vector3(this.z, this.x, this.z);
  }
  get zyx(): Vector3 {
    return new Vector3(this.z, this.y, this.x);
  }
  set zyx(value: Vector3) {
    [this.z, this.y, this.x] = [value.x, value.y, value.z];
  }
  get zyy(): Vector3 {
    return new Vector3(this.z, this.y, this.y);
  }
  get zyz(): Vector3 {
    return new Vector3(this.z, this.y, this.z);
  }
  get zzx(): Vector3 {
    return new Vector3(this.z, this.z, this.x);
  }
  get zzy(): Vector3 {
    return new Vector3(this.z, this.z, this.y);
  }
  get zzz(): Vector3 {
    return new Vector3(this.z, this.z, this.z);
  }
  // #endregion PreSharp Generated
}
