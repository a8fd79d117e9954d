using System.Runtime.CompilerServices;
using Google.Protobuf;

namespace FlagTrick.Onnx;

/// <summary>A Protocol Buffers message, written field by field.</summary>
/// <typeparam name="TField">The message's field numbers.</typeparam>
internal sealed class Message<TField>
    where TField : struct, Enum
{
    private readonly List<(TField Field, long Number, ByteString? Bytes)> fields = [];

    public Message<TField> Add(TField field, long number)
    {
        fields.Add((field, number, null));
        return this;
    }

    public Message<TField> Add(TField field, string text) => Add(field, ByteString.CopyFromUtf8(text));

    public Message<TField> Add<TInner>(TField field, Message<TInner> message)
        where TInner : struct, Enum
    {
        using var buffer = new MemoryStream();
        message.WriteTo(buffer);
        return Add(field, UnsafeByteOperations.UnsafeWrap(buffer.ToArray()));
    }

    public Message<TField> Add(TField field, ByteString bytes)
    {
        fields.Add((field, 0, bytes));
        return this;
    }

    public void WriteTo(Stream stream)
    {
        using var output = new CodedOutputStream(stream, leaveOpen: true);
        foreach ((TField field, long number, ByteString? bytes) in fields)
        {
            output.WriteTag(
                Unsafe.BitCast<TField, int>(field),
                bytes is null ? WireFormat.WireType.Varint : WireFormat.WireType.LengthDelimited);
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
