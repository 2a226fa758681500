// compile.exe LIBRARIES JOBS: compiles shaders with Microsoft's FXC and DXC, at their defaults.
//
// LIBRARIES is the folder of d3dcompiler_47.dll and dxcompiler.dll. Each line of the file JOBS is
// `fxc` or `dxc`, a profile, an entry point and a path. For each, it prints `@job`, the compiler's
// messages, and if it compiled, what reflection finds and then `@compiled`.
#include <windows.h>

#include <d3d12shader.h>
#include <d3dcompiler.h>
#include <stdio.h>

// MinGW has no header for DXC, so its methods are called by their places in their tables.
#define METHOD(object, place, ...) ((HRESULT(WINAPI *)())(*(void ***)(object))[place])(object, ##__VA_ARGS__)
enum { COMPILER_COMPILE = 3, RESULT_STATUS = 3, RESULT_CODE = 4, RESULT_MESSAGES = 5, UTILS_REFLECT = 13 };
#define CALL(object, name, ...) (object)->lpVtbl->name(object, ##__VA_ARGS__)

static const GUID COMPILER_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID COMPILER = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID RESULT = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};
static const GUID UTILS_CLASS = {0x6245d6af, 0x66e0, 0x48fd, {0x80, 0xb4, 0x4d, 0x27, 0x17, 0x96, 0x74, 0x8c}};
static const GUID UTILS = {0x4605c4cb, 0x2019, 0x492a, {0xad, 0xa4, 0x65, 0xf2, 0x0b, 0xb7, 0xd6, 0x7f}};
static const GUID REFLECTION = {0x5a58797d, 0xa72c, 0x478d, {0x8b, 0xa2, 0xef, 0xc6, 0xb0, 0xef, 0xe8, 0x8e}};

typedef struct {
    const void *bytes;
    SIZE_T size;
    UINT encoding;
} Buffer;

typedef HRESULT(WINAPI *Function)();

static const char *libraries;

static Function load(const char *library, const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s\\%s", libraries, library);
    Function function = (Function)GetProcAddress(LoadLibraryA(path), name);
    if (!function) {
        printf("cannot load %s\n", path);
        exit(1);
    }
    return function;
}

static Buffer contents(ID3DBlob *blob) {
    return (Buffer){CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize), 0};
}

static void print_messages(ID3DBlob *messages) {
    if (messages) printf("%.*s\n", (int)contents(messages).size, (const char *)contents(messages).bytes);
}

static ID3D12ShaderReflection *fxc(Buffer source, const char *profile, const char *entry) {
    ID3DBlob *code = NULL, *messages = NULL;
    ID3D12ShaderReflection *reflection = NULL;
    pD3DCompile compile = (pD3DCompile)load("d3dcompiler_47.dll", "D3DCompile");
    HRESULT status = compile(source.bytes, source.size, "shader.hlsl", NULL, NULL, entry, profile, 0, 0, &code, &messages);
    print_messages(messages);
    if (FAILED(status)) return NULL;
    load("d3dcompiler_47.dll", "D3DReflect")(contents(code).bytes, contents(code).size, &REFLECTION, &reflection);
    return reflection;
}

static ID3D12ShaderReflection *dxc(Buffer source, const char *profile, const char *entry) {
    static void *compiler, *utils;
    if (!compiler) {
        load("dxcompiler.dll", "DxcCreateInstance")(&COMPILER_CLASS, &COMPILER, &compiler);
        load("dxcompiler.dll", "DxcCreateInstance")(&UTILS_CLASS, &UTILS, &utils);
    }
    WCHAR wide_profile[16], wide_entry[256];
    swprintf(wide_profile, 16, L"%hs", profile);
    swprintf(wide_entry, 256, L"%hs", entry);
    const WCHAR *arguments[] = {L"shader.hlsl", L"-T", wide_profile, L"-E", wide_entry};
    void *result;
    HRESULT status;
    ID3DBlob *code = NULL, *messages = NULL;
    ID3D12ShaderReflection *reflection = NULL;
    if (FAILED(METHOD(compiler, COMPILER_COMPILE, &source, arguments, 5, NULL, &RESULT, &result))) return NULL;
    METHOD(result, RESULT_STATUS, &status);
    METHOD(result, RESULT_MESSAGES, &messages);
    print_messages(messages);
    if (FAILED(status)) return NULL;
    METHOD(result, RESULT_CODE, &code);
    Buffer compiled = contents(code);
    METHOD(utils, UTILS_REFLECT, &compiled, &REFLECTION, &reflection);
    return reflection;
}

static void print_reflection(ID3D12ShaderReflection *reflection) {
    D3D12_SHADER_DESC shader;
    CALL(reflection, GetDesc, &shader);
    for (UINT index = 0; index < shader.BoundResources; index++) {
        D3D12_SHADER_INPUT_BIND_DESC bound;
        CALL(reflection, GetResourceBindingDesc, index, &bound);
        char class = bound.Type == D3D_SIT_CBUFFER ? 'b' : bound.Type == D3D_SIT_SAMPLER ? 's' : 't';
        printf("@%s is at %c%u in space %u\n", bound.Name, class, bound.BindPoint, bound.Space);
    }
    for (UINT index = 0; index < shader.ConstantBuffers; index++) {
        ID3D12ShaderReflectionConstantBuffer *buffer = CALL(reflection, GetConstantBufferByIndex, index);
        ID3D12ShaderReflectionVariable *variable = CALL(buffer, GetVariableByIndex, 0);
        ID3D12ShaderReflectionType *type = CALL(variable, GetType);
        D3D12_SHADER_BUFFER_DESC block;
        D3D12_SHADER_TYPE_DESC whole, member;
        CALL(buffer, GetDesc, &block);
        CALL(type, GetDesc, &whole);
        for (UINT place = 0; place < whole.Members; place++) {
            ID3D12ShaderReflectionType *own = CALL(type, GetMemberTypeByIndex, place);
            CALL(own, GetDesc, &member);
            printf("@%s.%s is at %u\n", block.Name, CALL(type, GetMemberTypeName, place), member.Offset);
        }
    }
}

int main(int count, char **arguments) {
    static char text[16 << 20];
    char compiler[4], profile[16], entry[256], path[4096];
    FILE *jobs = count == 3 ? fopen(arguments[2], "r") : NULL;
    if (!jobs) return 1;
    libraries = arguments[1];
    while (fscanf(jobs, "%3s %15s %255s %4095[^\n]", compiler, profile, entry, path) == 4) {
        FILE *file = fopen(path, "rb");
        if (!file) return 1;
        Buffer source = {text, fread(text, 1, sizeof text, file), CP_UTF8};
        fclose(file);
        printf("@job\n");
        ID3D12ShaderReflection *reflection = (strcmp(compiler, "fxc") ? dxc : fxc)(source, profile, entry);
        if (reflection) {
            print_reflection(reflection);
            printf("@compiled\n");
        }
        fflush(stdout);
    }
    return 0;
}
