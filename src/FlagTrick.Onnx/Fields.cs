namespace FlagTrick.Onnx;

// The numbers in onnx.proto: of the fields that are written here, and of the two enumerations that they use.
internal enum ModelField
{
    IrVersion = 1,
    ProducerName = 2,
    ProducerVersion = 3,
    Graph = 7,
    OperatorSet = 8,
    Metadata = 14,
}

internal enum OperatorSetField
{
    Domain = 1,
    Version = 2,
}

internal enum MetadataField
{
    Key = 1,
    Value = 2,
}

internal enum GraphField
{
    Node = 1,
    Name = 2,
    Initializer = 5,
    Input = 11,
    Output = 12,
}

internal enum NodeField
{
    Input = 1,
    Output = 2,
    Operator = 4,
    Attribute = 5,
}

internal enum AttributeField
{
    Name = 1,
    Integer = 3,
    Integers = 8,
    Type = 20,
}

internal enum AttributeType
{
    Integer = 2,
    Integers = 7,
}

internal enum TensorField
{
    Length = 1,
    Element = 2,
    Text = 6,
    Name = 8,
    RawData = 9,
}

internal enum ValueInfoField
{
    Name = 1,
    Type = 2,
}

internal enum TypeField
{
    Tensor = 1,
}

internal enum TensorTypeField
{
    Element = 1,
    Shape = 2,
}

internal enum ShapeField
{
    Axis = 1,
}

internal enum AxisField
{
    Length = 1,
    Name = 2,
}

internal enum Element
{
    Float = 1,
    Int64 = 7,
    String = 8,
    Bool = 9,
    Double = 11,
}
