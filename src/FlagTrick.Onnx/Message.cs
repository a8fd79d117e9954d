using Google.Protobuf;

namespace FlagTrick.Onnx;

/// <summary>
/// A Protocol Buffers message, written field by field. The numbers that callers give are onnx.proto's.
/// </summary>
internal sealed class Message
{
    private readonly List<(int Field, long Number, ByteString? Bytes)> fields = [];

    public Message Add(int field, long number)
    {
        fields.Add((field, number, null));
        return this;
    }

    public Message Add(int field, string text) => Add(field, ByteString.CopyFromUtf8(text));

    public Message Add(int field, Message message)
    {
        using var buffer = new MemoryStream();
        message.WriteTo(buffer);
        return Add(field, UnsafeByteOperations.UnsafeWrap(buffer.ToArray()));
    }

    public Message Add(int field, ByteString bytes)
    {
        fields.Add((field, 0, bytes));
        return this;
    }

    public void WriteTo(Stream stream)
    {
        using var output = new CodedOutputStream(stream, leaveOpen: true);
        foreach ((int field, long number, ByteString? bytes) in fields)
        {
            output.WriteTag(field, bytes is null ? WireFormat.WireType.Varint : WireFormat.WireType.LengthDelimited);
            if (bytes is null)
            {
                output.WriteInt64(number);
            }
            else
            {
                output.WriteBytes(bytes);
            }
        }
    }
}
